#pragma once

/// Traps: states that few trials enter, and that take long to leave. `tests/library/model/extremes_test.cpp` holds
/// these waits to the exact chains of small arenas.

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// How many steps a rare trial could lose.
struct Wait {
    double steps;
    Doubt::Cause cause;
};

/// The longest that is known, at a valid point whose trials so far have this mean. A trap that is known to be too rare
/// for so many `trials` counts only in part.
Wait longest_wait(const Point& point, double mean, double trials = max_trials);

/// Whether the point has no step limit of its own, and its trials may outlast that of `step_limit`.
bool needs_pilot(const Point& point);

/// A step limit should be this many times the longest trial or wait that is known.
inline constexpr double limit_margin = 100;

}  // namespace ringmarch::detail
