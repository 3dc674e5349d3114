#pragma once

/// The order of a step where one thread walks whole arenas, a trial in each lane of `W`:
/// the CPU engine and the packed kernel.

#include "ringmarch/rules/look.hpp"
#include "ringmarch/rules/march.hpp"
#include "ringmarch/rules/switch_tracks.hpp"
#include "ringmarch/stream/step_draws.hpp"

namespace ringmarch::detail {

/// The first word with a locust, from `start` in steps of `direction`; all zero on an empty track.
template <class W>
RINGMARCH_INLINE Marched<W> first_occupied(const Slot<W>* track, const TrackScratch<W>* scratch, int size, int start,
                                           int direction) {
    Marched<W> found{track[start].cw, track[start].ccw, scratch[start].turned};
    for (int tried = 1; tried < size; ++tried) {
        const auto missing = is_zero(found.cw | found.ccw);
        if (!any(missing)) break;
        const int index = start + tried * direction;
        found = {select(missing, track[index].cw, found.cw), select(missing, track[index].ccw, found.ccw),
                 select(missing, scratch[index].turned, found.turned)};
    }
    return found;
}

template <bool OneWord, class W>
RINGMARCH_INLINE void look_along(const Ring<OneWord>& ring, Slot<W>* track, TrackScratch<W>* scratch) {
    const Marched<W> highest = first_occupied(track, scratch, ring.size(), ring.size() - 1, -1);
    const Marched<W> lowest = first_occupied(track, scratch, ring.size(), 0, 1);
    const W bare = where(is_zero(lowest.cw | lowest.ccw), W(all_cells));
    Oncoming<W> carry = seen_from_ahead(highest);
    ring.ascend([&](const Place& place)
                    RINGMARCH_LAMBDA { carry = look_behind(track[place.index], scratch[place.index], carry); });
    carry = seen_from_behind(lowest);
    ring.descend([&](const Place& place)
                     RINGMARCH_LAMBDA { carry = look_ahead(place, track, scratch[place.index], carry, bare); });
}

/// Marches every track and marks who may switch. `long_scratch` has room for a track, unless `OneWord`.
template <bool OneWord, class W>
RINGMARCH_INLINE void march_arena(const Ring<OneWord>& ring, const StepDraws<W>& draws, Slot<W>* arena,
                                  TrackScratch<W>* long_scratch) {
    const Plan& plan = draws.plan;
    const bool stalls = plan.stalls;
    const bool rational = plan.rational;
    for (int first = 0; first < ring.shape.words; first += ring.size()) {
        Slot<W>* track = arena + first;
        TrackScratch<W> short_scratch{};
        TrackScratch<W>* scratch = OneWord ? &short_scratch : long_scratch;
        if (stalls) {
            for (int index = 0; index < ring.size(); ++index) {
                scratch[index].stalled = draws.stalled(first + index) & (track[index].cw | track[index].ccw);
            }
        }
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            claim_cells(place, track, scratch, draws.march_coins(first + place.index), stalls);
        });
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA { march(place, track, scratch); });
        if (rational) look_along(ring, track, scratch);
    }
    if (rational && needs_head(plan.willing_chance)) {
        for (int word = 0; word < ring.shape.words; ++word) {
            arena[word].threatened = arena[word].threatened & draws.willing(word);
        }
    }
    if (plan.erratic) {
        for (int word = 0; word < ring.shape.words; ++word) {
            arena[word].erratic = draws.erratic(word) & (arena[word].cw | arena[word].ccw);
        }
    }
}

/// Calls `visit(first word, has_below, has_above)` for each of two or more tracks, with the outer ones peeled.
template <bool OneWord, class Visit>
RINGMARCH_INLINE void each_track(const Ring<OneWord>& ring, const Visit& visit) {
    const int last = ring.shape.words - ring.size();
    visit(0, false, true);
    for (int first = ring.size(); first < last; first += ring.size()) visit(first, true, true);
    visit(last, true, false);
}

template <bool OneWord, class W>
RINGMARCH_INLINE void bar_clashing_newcomers(const Ring<OneWord>& ring, Slot<W>* track, bool below, bool above) {
    const W bare = bare_track(*track);
    if (!OneWord && !any(is_nonzero(bare))) return;
    Cells<W> all{W(0), W(0)};
    for (int index = 0; index < ring.size(); ++index) {
        const Cells<W> newcomers = rational_newcomers(Column<W>{track + index, ring.size(), below, above});
        all = {all.cw | newcomers.cw, all.ccw | newcomers.ccw};
    }
    const W barred = where(is_nonzero(smaller(all.cw, all.ccw)), bare);
    for (int index = 0; index < ring.size(); ++index) {
        bar_newcomers(Column<W>{track + index, ring.size(), below, above}, barred);
    }
}

template <bool Erratic, bool Rational, bool OneWord, class W>
RINGMARCH_INLINE void switch_arena_with(const Ring<OneWord>& ring, const StepDraws<W>& draws, Slot<W>* arena) {
    const int size = ring.size();
    each_track(ring, [&](int first, bool below, bool above) RINGMARCH_LAMBDA {
        for (int word = first; word < first + size; ++word) {
            const W coins = below && above ? draws.switch_coins(word) : W(0);
            take_aim(Column<W>{arena + word, size, below, above}, coins, Erratic, Rational);
        }
    });
    each_track(ring, [&](int first, bool below, bool above) RINGMARCH_LAMBDA {
        if (Rational) bar_clashing_newcomers(ring, arena + first, below, above);
        for (int word = first; word < first + size; ++word) {
            const W coins = below && above ? draws.switch_coins(word) : W(0);
            settle_arrivals(Column<W>{arena + word, size, below, above}, coins);
        }
    });
    each_track(ring, [&](int first, bool below, bool above) RINGMARCH_LAMBDA {
        for (int word = first; word < first + size; ++word) switch_tracks(Column<W>{arena + word, size, below, above});
    });
}

/// The vertical phase, after `march_arena` and, where they are rare, the marking of erratic locusts.
template <bool OneWord, class W>
RINGMARCH_INLINE void switch_arena(const Ring<OneWord>& ring, const StepDraws<W>& draws, Slot<W>* arena) {
    const Plan& plan = draws.plan;
    if (plan.erratic && plan.rational) {
        switch_arena_with<true, true>(ring, draws, arena);
    } else if (plan.erratic) {
        switch_arena_with<true, false>(ring, draws, arena);
    } else if (plan.rational) {
        switch_arena_with<false, true>(ring, draws, arena);
    }
}

}  // namespace ringmarch::detail
