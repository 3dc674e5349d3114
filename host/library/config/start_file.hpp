#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ringmarch::detail {

inline constexpr const char* several_arenas_advice =
    "For one arena, join all its tracks with /; for several, make a run for each, into one store if you like";

/// A layout in any form that people save or type, as the text that `Arena::parse` reads.
/// `name` stands for the file in messages; it is empty for text from elsewhere.
std::string parse_start_file(std::string_view text, std::string_view name);

std::string read_start_file(const std::filesystem::path& path);

}  // namespace ringmarch::detail
