#pragma once

/// The first stage of reading a layout: rows of fields, whatever set them apart.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

inline constexpr std::string_view several_arenas_advice =
    "For one arena, join all its tracks with /; for several, make a run for each, into one store if you like";

struct TrackRow {
    int line = 0;  ///< From 1.
    std::string_view text;
    std::vector<std::string_view> fields;  ///< Without quotes and padding, so possibly empty.
};

/// Calls `take` for each row that is not a comment. A row is a line, a part of the only line between slashes, or a
/// list in brackets. `text` has passed through `as_typed`. An `InputError` gains the row and, if there is one, `name`.
void for_each_row(std::string_view text, std::string_view name, const std::function<void(const TrackRow&)>& take);

/// Throws `InputError` about a row.
[[noreturn]] void refuse_row(std::string_view name, int line, std::string_view text, std::string_view reason);

}  // namespace ringmarch::detail
