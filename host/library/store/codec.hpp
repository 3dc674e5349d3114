#pragma once

/// Points, tallies and records as JSON, for the store and for messages between ranks.
/// The readers throw `std::exception` on anything that no run could have written.

#include "store/record.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// Unlike `get`, refuses negative and fractional numbers.
std::uint64_t count_from(const Json& json);

/// Refuses deep nesting, which would overflow the stack when the value is copied.
Json parse_shallow_json(std::string_view text);

/// The fields of a point, as results show them.
Json point_json(const Point& point);

Json tally_json(const Tally& tally);
Tally tally_from(const Json& json);

Json record_json(const Record& record);
Record record_from(const Json& json);

}  // namespace ringmarch::detail
