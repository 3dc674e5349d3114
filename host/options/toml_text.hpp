#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string_view>

namespace ringmarch::detail {

/// toml++, kept from the input that it mishandles, and with errors that give the line and some advice.
toml::table parse_toml(std::string_view text, const std::filesystem::path& path);

}  // namespace ringmarch::detail
