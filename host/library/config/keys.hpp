#pragma once

#include <array>
#include <string>
#include <string_view>

namespace ringmarch::detail {

inline constexpr auto start_keys =
    std::to_array<std::string_view>({"density", "locusts", "two_segments", "layout", "start"});

/// Those that take several values. A layout's list is one value.
inline constexpr auto list_keys =
    std::to_array<std::string_view>({"length", "tracks", "density", "locusts", "two_segments", "switching", "erratic",
                                     "stall", "devices", "at", "quantiles"});

/// The key that `written` is or stands for as a letter, whatever its case and with `-` or `_`.
/// Throws `InputError` that suggests one.
std::string_view known_key(std::string_view written, const std::string& place);

/// The same for a key that a program set, which must be spelled exactly.
void require_exact_key(std::string_view key, const std::string& place);

}  // namespace ringmarch::detail
