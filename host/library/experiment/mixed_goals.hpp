#pragma once

/// A point's default goal depends on the rest of its sweep, so points that were run one by one can differ in it.

#include <optional>
#include <vector>

#include "ringmarch/results.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// If two of a store's points differ in their goal and in just one parameter, and neither was also run with the other's
/// goal. The warning's indices are those of `shown`; by default, those of the records' points in their order.
std::optional<Warning> warning_of_mixed_goals(const std::vector<Record>& records, std::vector<Point> shown = {});

}  // namespace ringmarch::detail
