#pragma once

#include "ringmarch/results.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The fields of a point in JSON and in CSV. Between the two groups, JSON has the histogram and CSV the point's number.
/// A new field goes last in the second.
Json first_fields_of(const PointResult& result);
Json later_fields_of(const PointResult& result);

}  // namespace ringmarch::detail
