#pragma once

#include "ringmarch/arena.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// `Arena::parse`, with its complaint as a `ParameterError` about the layout.
Arena arena_of(const Layout& layout);

}  // namespace ringmarch::detail
