#pragma once

/// The observables of a trial.

#include "ringmarch/observables.hpp"
#include "rules/look.hpp"

namespace ringmarch::detail {

/// What an observed trial counts while it steps, since its arenas do not show it.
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

// A share of a trial's locusts as an integer, so that the shares of trials with different numbers of locusts add
// exactly. It is part of the store's format.

inline constexpr std::uint64_t whole_share = std::uint64_t{1} << 63;

class Shares {
  public:
    RINGMARCH_INLINE explicit Shares(Word locusts)
        : locusts_(locusts > 0 ? locusts : 1), one_(divide(whole_share, locusts_)) {}

    /// Rounded to odd: that has no bias, and from 1/256 up a later rounding to a double gives what one rounding would.
    [[nodiscard]] RINGMARCH_INLINE std::uint64_t of(Word count) const {
        const Division rest = divide(std::uint64_t{count} * one_.remainder, locusts_);
        return (count * one_.quotient + rest.quotient) | (rest.remainder != 0 ? 1 : 0);
    }

  private:
    Word locusts_;
    Division one_;
};

// From an arena's words and a trial's events to its observables, as the integers that `Observations` adds up.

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
