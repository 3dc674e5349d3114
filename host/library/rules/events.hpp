#pragma once

/// What an observed trial counts while it steps, since its arenas do not show it.

#include "rules/slot.hpp"

namespace ringmarch::detail {

template <class Count>
struct Events {
    Count conflicts;
    Count rational_switches;
    Count erratic_switches;
    Count moved;  ///< In the last step alone.
};

/// It is shown each track as that is marched, and each word as it switches.
template <class W>
struct EventCounter {
    Events<W> sums{};

    RINGMARCH_INLINE void count_claims(const TrackScratch<W>& claims) {
        sums.conflicts = sums.conflicts + count_cells(claims.won | claims.lost);
        sums.moved = sums.moved + count_cells(claims.entering_cw | claims.entering_ccw);
    }

    template <bool OneWord>
    RINGMARCH_INLINE void count(const Ring<OneWord>& ring, const Slot<W>* /*track*/, const TrackScratch<W>* scratch) {
        for (int index = 0; index < ring.size(); ++index) count_claims(scratch[index]);
    }

    RINGMARCH_INLINE void count_switches(W leaving, W erratic) {
        sums.rational_switches = sums.rational_switches + count_cells(leaving & ~erratic);
        sums.erratic_switches = sums.erratic_switches + count_cells(leaving & erratic);
    }
};

}  // namespace ringmarch::detail
