#pragma once

// Under a name of its own: every toml++ 3 has the same namespace, and a user's program may link another.
#define toml ringmarch_toml
#include <toml++/toml.h>
#undef toml

#include <filesystem>
#include <string_view>

namespace ringmarch::detail {

namespace toml = ringmarch_toml;

/// toml++ behind `screened_toml`, with errors that give the line and some advice.
toml::table parse_toml(std::string_view text, const std::filesystem::path& path);

}  // namespace ringmarch::detail
