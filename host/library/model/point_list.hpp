#pragma once

#include <vector>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The points in the one form that stores know them by: with their step limits, and without negative zeros.
/// Throws `InputError` for no points, a bad one, a repeat, or a list past the limits of a sweep.
std::vector<Point> settled_points(std::vector<Point> points);

/// 0 for any other start.
double layout_cells(const Start& start);

/// Every point keeps its own copy of a layout, in memory and in a store, so their `cells` in all have a limit.
void require_layouts_fit(double cells, std::size_t points);

}  // namespace ringmarch::detail
