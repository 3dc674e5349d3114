#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ringmarch::detail {

/// The layout in the text of a start file: one track a line, `#` comments, blank lines ignored.
/// `name` stands for the file in messages.
std::string parse_start_file(std::string_view text, std::string_view name);

std::string read_start_file(const std::filesystem::path& path);

}  // namespace ringmarch::detail
