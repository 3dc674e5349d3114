#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ringmarch::detail {

/// UTF-8 without its byte-order mark, with "\n" for any line end. Throws `InputError` for other bytes.
std::string decode_text(std::string_view bytes);

/// Throws `InputError` if the file cannot be read or is larger than `most_mebibytes`.
std::string read_text_file(const std::filesystem::path& path, std::size_t most_mebibytes);

}  // namespace ringmarch::detail
