#pragma once

/// What a thread counts while it steps: its controls, its events with an `EventCounter`, or nothing.

#include "rules/controls.hpp"
#include "rules/reading.hpp"

namespace ringmarch::detail {

/// Counts the tracks of a step as they are marched, from the lowest up.
template <class W>
struct ControlCounter {
    const Plan& plan;
    StepCounts<W> sums{};
    int next_track = 0;

    /// Between `claim_cells` and `march`.
    template <bool OneWord>
    RINGMARCH_INLINE void count(const Ring<OneWord>& ring, const Slot<W>* track, const TrackScratch<W>* scratch) {
        TrackCounts<W> counts{};
        for (int index = 0; index < ring.size(); ++index) {
            counts.won = counts.won + count_cells(scratch[index].won);
            counts.lost = counts.lost + count_cells(scratch[index].lost);
            counts.cw = counts.cw + count_cells(track[index].cw);
            counts.ccw = counts.ccw + count_cells(track[index].ccw);
        }
        add_track<OneWord>(plan, sums, next_track++, counts);
    }

    RINGMARCH_INLINE static void count_switches(W /*leaving*/, W /*erratic*/) {}
};

/// Stands in for either counter in a plain run.
struct NoCounter {
    template <class... Arguments>
    RINGMARCH_INLINE void count(const Arguments&... /*arguments*/) const {}
    template <class W>
    RINGMARCH_INLINE void count_switches(W /*leaving*/, W /*erratic*/) const {}
};

}  // namespace ringmarch::detail
