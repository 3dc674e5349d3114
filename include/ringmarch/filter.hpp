#pragma once

/// Picking some of a store's points.

#include <cstddef>
#include <functional>

#include "ringmarch/point.hpp"

namespace ringmarch {

/// Whether to keep the point, which has this number in its store.
using Filter = std::function<bool(const Point& point, std::size_t number)>;

/// From conditions that must all hold, as `--where` takes them: "q=1 p=0.02,0.1", "density<0.3 until=global" or
/// "point=0:9". Throws `InputError`.
Filter parse_filter(std::string_view text);

}  // namespace ringmarch
