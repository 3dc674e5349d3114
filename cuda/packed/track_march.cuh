#pragma once

/// The horizontal phase where one thread walks whole arenas.

#include "rules/look.hpp"
#include "rules/march.hpp"
#include "stream/step_draws.hpp"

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

/// The parts of the horizontal phase that a point needs. As constants, they leave the others out of the code.
struct MarchParts {
    bool stalls;
    bool rational;
    bool hesitant;
    bool erratic;
    const Word* in_sight = nullptr;  ///< For each word of the arena, if the sight is limited.

    RINGMARCH_INLINE static MarchParts of(const Plan& plan, bool erratic, const Word* in_sight) {
        return {plan.stalls, plan.rational, plan.willing_chance.head_words > 0, erratic, in_sight};
    }
};

/// Marches the track that begins at word `first` of its arena, and marks who may switch.
template <bool OneWord, class Draws, class W, class Counter>
RINGMARCH_INLINE void march_track(const Ring<OneWord>& ring, const Draws& draws, int first, Slot<W>* track,
                                  TrackScratch<W>* scratch, MarchParts parts, Counter& counter) {
    if (parts.stalls) {
        for (int index = 0; index < ring.size(); ++index) {
            scratch[index].stalled = draws.stalled(first + index) & (track[index].cw | track[index].ccw);
        }
    }
    ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
        claim_cells(place, track, scratch, draws.march_coins(first + place.index), parts.stalls);
    });
    counter.count(ring, track, scratch);
    ring.ascend([&](const Place& place) RINGMARCH_LAMBDA { march(place, track, scratch); });
    if (parts.rational) look_along(ring, track, scratch);
    for (int index = 0; index < ring.size(); ++index) {
        Slot<W>& slot = track[index];
        if (parts.in_sight != nullptr) slot.threatened = slot.threatened & parts.in_sight[first + index];
        if (parts.hesitant) slot.threatened = slot.threatened & draws.willing(first + index);
        if (parts.erratic) slot.erratic = draws.erratic(first + index) & (slot.cw | slot.ccw);
    }
}

}  // namespace ringmarch::detail
