#pragma once

/// Points and records as JSON, for the store.
/// The readers throw `std::exception` on anything that no run could have written.

#include "schema/parameters.hpp"
#include "store/record.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// Refuses deep nesting, which would overflow the stack when the value is copied. The lists of a tally become
/// `LongList`s, as `record_json` has them.
Json parse_shallow_json(std::string_view text);

Json parameter_json(const Parameter& parameter, const Point& point);
/// The fields of a point in results: those of the paper's model, the variants, and both.
Json paper_point_json(const Point& point);
Json added_point_json(const Point& point);
Json point_json(const Point& point);
/// An added parameter that is not there has its default. Throws `NewerStore` for an unknown one.
Point point_from(const Json& json);

Json record_json(const Record& record);
Record record_from(const Json& json);

}  // namespace ringmarch::detail
