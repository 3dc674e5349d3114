#pragma once

/// Which points of a curve may be used. A point is never judged by how long its own trials took, but for censoring.

#include "fitting/sample.hpp"
#include "ringmarch/fit.hpp"

namespace ringmarch::detail {

/// Takes out those that would make the curve wrong, and returns them.
std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x);

/// Whether a point that `screen` left out had censored trials.
bool was_censored(const LeftOutPoint& point);

/// The fewest trials that could show the point's longest trap, if one trial has this variance about this mean.
double trials_to_show_traps(const Point& point, double mean, double spread);

}  // namespace ringmarch::detail
