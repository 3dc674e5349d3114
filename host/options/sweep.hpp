#pragma once

#include <vector>

#include "options/settings.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The product of the swept options, valid and with step limits filled in. The order is that of nested
/// loops over n, k, the start, q, p and r.
std::vector<Point> read_points(const Settings& settings);

}  // namespace ringmarch::detail
