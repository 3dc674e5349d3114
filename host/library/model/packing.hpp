#pragma once

#include <vector>

#include "ringmarch/arena.hpp"
#include "rules/shape.hpp"

namespace ringmarch::detail {

std::vector<Cells<Word>> pack(const Arena& arena);
Arena unpack(const Shape& shape, const std::vector<Cells<Word>>& words);

}  // namespace ringmarch::detail
