#pragma once

/// The phases of a step where one thread walks whole arenas.

#include "device_platform.cuh"
#include "rules/controls.hpp"
#include "rules/march.hpp"
#include "rules/reading.hpp"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

// What a thread counts while it steps: its controls, its events with an `EventCounter`, or nothing.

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

// The horizontal phase where one thread walks whole arenas.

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

// The vertical phase as an assembly line. Marched tracks go in from the lowest up; while one aims, the one below it
// settles and the one below that switches and comes out. So only the cells of an arena are ever stored.

/// `Size` words of each track go in. Only `WholeTracks` show who is barred; otherwise `push` must be told.
template <int Size, SwitchKinds Kinds = SwitchKinds{true, true}, bool WholeTracks = true>
class SwitchLine {
  public:
    using Track = std::array<Slot<Word>, Size>;
    using Coins = std::array<Word, Size>;

    /// How many tracks go in after one before it comes out.
    static constexpr int length = 3;

    /// What lies past the outer tracks: no cell is free, and nobody moves.
    __device__ __forceinline__ static Track wall() {
        Track track{};
        for (Slot<Word>& slot : track) slot.cw = all_cells;
        return track;
    }

    /// `coins` are those of the track that went in before `above`, and `barred` is of the one before that.
    template <class Counter>
    __device__ __forceinline__ Track push(const Track& above, const Coins& coins, Counter& counter, Word barred = 0) {
        std::array<Aims<Word>, Size> aims;
        Cells<Word> newcomers{};
        for (int index = 0; index < Size; ++index) {
            aims[index] = take_aim(aiming_[index], openings_of(settling_[index], Kinds),
                                   openings_of(above[index], Kinds), coins[index], Kinds);
            const Cells<Word> own = rational_newcomers(carried_[index].rising_to_settling, aims[index].down);
            newcomers = {newcomers.cw | own.cw, newcomers.ccw | own.ccw};
        }
        if (WholeTracks) barred = barred_by(newcomers, bare_track(openings_of(settling_[0], Kinds)));
        Track done = switching_;
        for (int index = 0; index < Size; ++index) {
            Carried& carried = carried_[index];
            const Arrivals<Word> arrivals =
                settle_arrivals(carried.rising_to_settling, aims[index].down, barred, carried.coins);
            const Word leaving = carried.sunk | arrivals.rising;
            counter.count_switches(leaving, Kinds.erratic ? done[index].erratic : 0);
            switch_tracks(done[index], leaving, carried.arrivals);
            carried = {aims[index].up, carried.rising_to_aiming, coins[index], arrivals, carried.arrivals.sinking};
        }
        switching_ = settling_;
        settling_ = aiming_;
        aiming_ = above;
        return done;
    }

  private:
    struct Carried {
        Movers<Word> rising_to_aiming;
        Movers<Word> rising_to_settling;
        Word coins;               ///< Of the settling track.
        Arrivals<Word> arrivals;  ///< On the switching track,
        Word sunk;                ///< and those that left it downward.
    };

    Track aiming_ = wall();
    Track settling_ = wall();
    Track switching_ = wall();
    std::array<Carried, Size> carried_{};
};

}  // namespace ringmarch::detail
