#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "options/settings.hpp"

namespace ringmarch::detail {

/// `path` names the file in messages, and a `start` file is found beside it.
Settings parse_config(std::string_view text, const std::filesystem::path& path);

/// Reads a file, or failing that the bundled config of this name.
Settings read_config(const std::string& name);

/// Reads a config that comes with the program, whatever the current folder holds.
Settings read_bundled_config(const std::string& name);

}  // namespace ringmarch::detail
