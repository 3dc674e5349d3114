#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// In the order of `Goal`.
inline constexpr auto goal_names =
    std::to_array<std::string_view>({"local", "global", "clockwise", "counterclockwise"});

constexpr bool names_a_heading(Goal goal) { return goal == Goal::clockwise || goal == Goal::counterclockwise; }

/// The fraction that a quorum stands for. Sums of doubles make 0.6000000000000001, which would need a locust more.
inline double meant_quorum(double quorum) {
    constexpr int largest_denominator = 1000;
    for (int denominator = 1; denominator <= largest_denominator; ++denominator) {
        const double fraction = std::round(quorum * denominator) / denominator;
        if (std::abs(fraction - quorum) <= 1e-12) return fraction;
    }
    return quorum;
}

/// One point with these makes the global goal the default of its whole sweep or table.
inline bool suggests_global_goal(double p, double quorum) { return p > 0 || meant_quorum(quorum) < 1; }

}  // namespace ringmarch::detail
