#pragma once

/// Whether a valid point's trials can end up where no conflict recurs. Any density can give any start, so one that is
/// rarer than one in 10^12 does not count.

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// Whether a trial may end as `never`.
bool can_end_never(const Point& point);

/// Whether some would be stuck for good at r = 0 that a stall sets free.
bool can_lock_without_stalls(const Point& point);

}  // namespace ringmarch::detail
