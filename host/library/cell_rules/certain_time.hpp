#pragma once

#include <cstdint>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// Whether every trial of this valid point that finishes provably does so at T = `steps`. From a fixed start it follows
/// every way that the draws can fall, and gives false if that takes more than some milliseconds' work.
bool is_time_certain(const Point& point, std::uint64_t steps);

}  // namespace ringmarch::detail
