#pragma once

#include "plots/figure.hpp"
#include "replay/replay.hpp"

namespace ringmarch::detail {

/// The tracks side by side, with time running down. Returns the words of its `Course`.
/// Throws `InputError` if the window holds too many cells to draw.
std::string draw_space_time(Figure& figure, const TraceRequest& request);

}  // namespace ringmarch::detail
