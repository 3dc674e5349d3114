#pragma once

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// One point in full with its histogram, or a row for each point of a sweep; or the curves of `observe`.
void write_table(const Results& results, const Sink& write);

}  // namespace ringmarch::detail
