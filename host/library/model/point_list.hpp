#pragma once

#include <vector>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The points in the one form that stores know them by: with their step limits, and without negative zeros.
/// Throws `InputError` for no points, a bad one, a repeat, or a list past the limits of a sweep.
std::vector<Point> settled_points(std::vector<Point> points);

}  // namespace ringmarch::detail
