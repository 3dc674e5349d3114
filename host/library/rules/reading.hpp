#pragma once

/// From an arena's words and a trial's events to its observables, as the integers that `Observations` adds up.

#include <array>

#include "ringmarch/observables.hpp"
#include "rules/events.hpp"
#include "rules/look.hpp"
#include "rules/shares.hpp"

namespace ringmarch::detail {

template <class W>
struct ArenaReading {
    W locusts;
    W clockwise;
    W minority;          ///< The locusts of the rarer heading.
    W local_minorities;  ///< The same of each track, added up.
    W segments;
    W mixed_tracks;
};

/// Calls `visit(track, locusts)` for each track.
template <bool OneWord, class Pointer, class Visit, class W = WordOf<Pointer>>
RINGMARCH_INLINE ArenaReading<W> read_arena(const Ring<OneWord>& ring, Pointer arena, const Visit& visit) {
    ArenaReading<W> reading{W(0), W(0), W(0), W(0), W(0), W(0)};
    RINGMARCH_ROLLED
    for (int track = 0; track < ring.shape.tracks; ++track) {
        Cells<W> counts{W(0), W(0)};
        Cells<W> last{W(0), W(0)};  // 1 for the heading of the last locust so far.
        W changes = W(0);
        RINGMARCH_ROLLED
        for (const Pointer end = arena + ring.size(); arena != end; ++arena) {
            const Cells<W> cells{arena[0].cw, arena[0].ccw};
            const W empty = ~(cells.cw | cells.ccw);
            const W after_cw = reach_ahead(cells.cw, empty, last.cw);
            const W after_ccw = reach_ahead(cells.ccw, empty, last.ccw);
            changes = changes + count_cells((cells.ccw & after_cw) | (cells.cw & after_ccw));
            last = {(cells.cw | (empty & after_cw)) >> top_bit, (cells.ccw | (empty & after_ccw)) >> top_bit};
            counts = {counts.cw + count_cells(cells.cw), counts.ccw + count_cells(cells.ccw)};
        }
        // A segment begins at each change of heading. Those around a ring are even, so `>.<.` has one more at its seam.
        reading.segments = reading.segments + changes + (changes & W(1));
        reading.mixed_tracks = reading.mixed_tracks + smaller(changes, W(1));
        reading.local_minorities = reading.local_minorities + smaller(counts.cw, counts.ccw);
        reading.locusts = reading.locusts + counts.cw + counts.ccw;
        reading.clockwise = reading.clockwise + counts.cw;
        visit(track, counts.cw + counts.ccw);
    }
    reading.minority = smaller(reading.clockwise, reading.locusts - reading.clockwise);
    return reading;
}

/// Visits the observables by `curve_index`, without the occupancies, which are the locusts of each track. `share` gets
/// a number of locusts, and `count` a number as it stands.
template <class W, class Total, class Share, class Count>
RINGMARCH_INLINE void each_observable(const ArenaReading<W>& arena, const Events<Total>& events, const Share& share,
                                      const Count& count) {
    share(arena.locusts - (arena.minority + arena.minority));
    share(arena.locusts - (arena.local_minorities + arena.local_minorities));
    count(where(is_zero(arena.minority), W(1)));
    count(arena.segments);
    count(arena.mixed_tracks);
    share(events.moved);
    count(events.conflicts);
    count(events.rational_switches);
    count(events.erratic_switches);
    share(arena.clockwise);
}

using Values = std::array<std::uint64_t, curve_count(0)>;

/// `shares` are of the arena's locusts.
template <class Total>
RINGMARCH_INLINE Values values_of(const ArenaReading<Word>& arena, const Events<Total>& events, const Shares& shares) {
    Values values{};
    std::size_t next = 0;
    each_observable(
        arena, events, [&](auto locusts) RINGMARCH_LAMBDA { values[next++] = shares.of(static_cast<Word>(locusts)); },
        [&](std::uint64_t count) RINGMARCH_LAMBDA { values[next++] = count; });
    return values;
}

}  // namespace ringmarch::detail
