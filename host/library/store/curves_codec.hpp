#pragma once

/// Observations as JSON. A store names its observables, so it stays whole when a release adds one or orders them anew.

#include "ringmarch/tally.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The sums go step by step, and within a step as `curves` names them; `occupancy` stands for one of each track.
Json observations_json(const Observations& observed);
/// Throws `NewerStore` for an unknown observable, and `std::exception` on anything that no run could have written.
Observations observations_from(const Json& json);

}  // namespace ringmarch::detail
