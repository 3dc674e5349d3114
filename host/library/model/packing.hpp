#pragma once

#include <vector>

#include "ringmarch/arena.hpp"
#include "ringmarch/outcome.hpp"
#include "rules/shape.hpp"
#include "rules/word.hpp"

namespace ringmarch::detail {

std::vector<Cells<Word>> pack(const Arena& arena);
Arena unpack(const Shape& shape, const std::vector<Cells<Word>>& words);

/// A `TrialResult` as one number.
using PackedResult = std::uint64_t;

RINGMARCH_INLINE PackedResult pack_result(const TrialResult& result) {
    return (result.steps << 3) | (static_cast<PackedResult>(result.outcome) << 1) | (result.clockwise ? 1 : 0);
}

RINGMARCH_INLINE TrialResult unpack_result(PackedResult packed) {
    return {static_cast<Outcome>((packed >> 1) & 3), (packed & 1) != 0, packed >> 3};
}

}  // namespace ringmarch::detail
