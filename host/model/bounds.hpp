#pragma once

#include <optional>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The paper's upper bound on E[T], where one applies. For a density it is averaged over the number of locusts.
std::optional<double> paper_bound(const Point& point);

}  // namespace ringmarch::detail
