#pragma once

#include "ringmarch/results.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The fields of a point in JSON and in CSV, but for the histogram. A new one goes last.
Json fields_of(const PointResult& result);

}  // namespace ringmarch::detail
