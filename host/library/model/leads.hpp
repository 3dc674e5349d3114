#pragma once

/// How far one heading outnumbers the other, counted cell by cell.

#include <cstdlib>

#include "ringmarch/arena.hpp"

namespace ringmarch::detail {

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
