#pragma once

#include <optional>
#include <string_view>

namespace ringmarch::detail {

/// Empty if the variable is not set.
std::string_view environment_text(const char* name);

/// Nothing unless it is set to a whole number from 0 up. Other programs set these, so a bad one is no user's error.
std::optional<int> environment_count(const char* name);
/// The same for a part of such a value.
std::optional<int> count_in(std::string_view text);

}  // namespace ringmarch::detail
