#pragma once

#include <cstdlib>

#include "ringmarch/arena.hpp"
#include "ringmarch/outcome.hpp"
#include "rules/shape.hpp"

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

struct HeadingCounts {
    int clockwise = 0;
    int counterclockwise = 0;
};

inline HeadingCounts count_headings(const Arena& arena, int track) {
    HeadingCounts counts;
    for (int x = 0; x < arena.length(); ++x) {
        counts.clockwise += arena.at(x, track) == Cell::clockwise ? 1 : 0;
        counts.counterclockwise += arena.at(x, track) == Cell::counterclockwise ? 1 : 0;
    }
    return counts;
}

/// As shares of the locusts, these are `order` and `local_order`.
struct Leads {
    int overall = 0;
    int by_track = 0;
};

inline Leads leads_of(const Arena& arena) {
    int overall = 0;
    int by_track = 0;
    for (int track = 0; track < arena.tracks(); ++track) {
        const HeadingCounts own = count_headings(arena, track);
        overall += own.clockwise - own.counterclockwise;
        by_track += std::abs(own.clockwise - own.counterclockwise);
    }
    return {std::abs(overall), by_track};
}

}  // namespace ringmarch::detail
