#pragma once

/// Tallies as JSON, for the store and for messages between ranks.

#include "ringmarch/tally.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The histogram and the observations are `LongList`s in it.
Json tally_json(const Tally& tally);
/// Throws `std::exception` on anything that no run could have written.
Tally tally_from(const Json& json);

}  // namespace ringmarch::detail
