#pragma once

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// All that is known of T at the first point, with its histogram.
void write_one_point(const Results& results, const Sink& write);

}  // namespace ringmarch::detail
