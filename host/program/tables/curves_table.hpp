#pragma once

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// For each point of an observation, its curves one below the other.
void write_curves(const Results& results, const Sink& write);

}  // namespace ringmarch::detail
