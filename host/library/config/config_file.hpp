#pragma once

#include <filesystem>
#include <string_view>

#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// `path` names the file in messages, and a file of `start` or `points` is found beside it.
Settings parse_config(std::string_view text, const std::filesystem::path& path);

}  // namespace ringmarch::detail
