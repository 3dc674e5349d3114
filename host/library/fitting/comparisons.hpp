#pragma once

/// The ratio of two curves, and where they cross. Their points are independent.

#include "fitting/band.hpp"
#include "ringmarch/fit.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {

/// The same for all points of one curve along x.
Point setting_of(const Point& point, const Parameter& x);

/// Adds the crossings and the ratios: at `at`, or else at the values of both curves.
void compare_curves(Fit& fitted, const Parameter& x, const std::vector<double>& at);

/// Of two curves that overlap, at some places within that.
std::vector<RatioValue> ratios_at(const FittedCurve& first, const FittedCurve& second,
                                  const std::vector<double>& places, double confidence);

}  // namespace ringmarch::detail
