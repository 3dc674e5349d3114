#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ringmarch::detail {

bool is_utf8(std::string_view text);

/// Turns a file as editors save it into plain UTF-8 with "\n": byte-order marks, UTF-16 and UTF-32,
/// other line ends, and no-break spaces. Throws `InputError` if it is not text.
std::string decode_text(std::string_view bytes);

/// Throws `InputError` if the file cannot be read or is larger than `most_mebibytes`.
std::string read_text_file(const std::filesystem::path& path, std::size_t most_mebibytes);

}  // namespace ringmarch::detail
