#pragma once

#include <array>
#include <string_view>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// In the order of `Goal`.
inline constexpr auto goal_names =
    std::to_array<std::string_view>({"local", "global", "clockwise", "counterclockwise"});

constexpr bool names_a_heading(Goal goal) { return goal == Goal::clockwise || goal == Goal::counterclockwise; }

/// One point with these makes the global goal the default of its whole sweep or table.
constexpr bool suggests_global_goal(double p, double quorum) { return p > 0 || quorum < 1; }

}  // namespace ringmarch::detail
