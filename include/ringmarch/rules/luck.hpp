#pragma once

/// What a step adds to a trial's controls. `docs/statistics.md` defines them; they are part of the store's format.
///
/// Apart from the count of conflicts, each term changes its sign, and nothing else, if all the step's conflicts go the
/// other way. So its mean is 0, however it is rounded and even if it wraps around.

#include <array>

#include "ringmarch/rules/slot.hpp"
#include "ringmarch/stream/plan.hpp"

namespace ringmarch::detail {

/// The locusts of a track before the march, and its conflicts by the heading that wins.
template <class W>
struct TrackCounts {
    W cw;
    W ccw;
    W won;
    W lost;
};

/// Sums over the tracks, modulo 2^32. A *lead* is `cw - ccw`, and a *swing* is `won - lost`.
template <class W>
struct StepCounts {
    W conflicts;
    W luck;  ///< Of lead times swing.
    // For the global goal. A track's height counts from the middle of the arena.
    W lead;
    W swing;
    W lead_by_height;
    W swing_by_height;
    // For the local goal. A track's stake is highest if it is likely to finish last.
    W stake;
    W luck_by_stake;
};

/// `track` is a number, or a `W` with one for each lane.
template <bool OneWord, class W, class Number>
RINGMARCH_INLINE void add_track(const Plan& plan, StepCounts<W>& sums, Number track, const TrackCounts<W>& counts) {
    const W lead = counts.cw - counts.ccw;
    const W swing = counts.won - counts.lost;
    const W luck = lead * swing;
    sums.conflicts = sums.conflicts + counts.won + counts.lost;
    sums.luck = sums.luck + luck;
    if (plan.global) {
        const W height =
            W(shift_signed(track + track + Number(static_cast<Word>(1 - plan.shape.tracks)), plan.scales.height_shift));
        sums.lead = sums.lead + lead;
        sums.swing = sums.swing + swing;
        sums.lead_by_height = sums.lead_by_height + height * lead;
        sums.swing_by_height = sums.swing_by_height + height * swing;
    } else {
        const int shift = plan.scales.count_shift;
        const W cw = OneWord ? counts.cw : (counts.cw + W((Word{1} << shift) - 1)) >> shift;
        const W ccw = OneWord ? counts.ccw : (counts.ccw + W((Word{1} << shift) - 1)) >> shift;
        const W stake = cw * ccw * (cw + ccw);
        sums.stake = sums.stake + stake;
        sums.luck_by_stake = sums.luck_by_stake + stake * luck;
    }
}

/// Counts the tracks of a step as they are marched, from the lowest up.
template <class W>
struct LuckCounter {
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

/// A weight of about 2^24 / m.
RINGMARCH_INLINE Word per_locust(Word locusts) { return (Word{1} << 24) / (locusts > 0 ? locusts : 1); }

/// The indices of a step's terms. The local goal has `staked`, and the global one `steep` and `tilt`.
struct Term {
    enum Index : std::uint8_t { conflicts, tracks, staked, steep = staked, tilt, count };
};

template <class W>
using Terms = std::array<W, Term::count>;

/// Takes out -2^31, the one number besides 0 that is its own negative.
template <class W>
RINGMARCH_INLINE W balanced(W term) {
    return where(is_nonzero(term + term), term);
}

template <class W>
RINGMARCH_INLINE Terms<W> terms_of(const Plan& plan, const StepCounts<W>& sums, W per_locust) {
    if (plan.global) {
        constexpr int fraction_bits = 12;
        const W share = shift_signed(sums.lead * per_locust, 24 - fraction_bits);
        const W square = (share * share) >> fraction_bits;
        const W fifth_power = shift_signed(((square * square) >> fraction_bits) * share, fraction_bits);
        return {sums.conflicts, balanced(sums.luck), balanced(fifth_power * sums.swing),
                balanced(sums.lead_by_height * sums.swing_by_height)};
    }
    const int fraction_bits = plan.scales.count_shift < 8 ? 8 - plan.scales.count_shift : 0;
    const W stake = sums.stake & W(all_cells >> 1);
    return {sums.conflicts, balanced(sums.luck),
            divide_signed(balanced(sums.luck_by_stake << fraction_bits), select(is_zero(stake), W(1), stake)), W(0)};
}

/// The terms of a trial's steps so far, each as a signed sum of two words.
template <class W>
struct Luck {
    Terms<W> low;
    Terms<W> high;

    RINGMARCH_INLINE void add(const Terms<W>& terms) {
        RINGMARCH_UNROLLED
        for (int term = 0; term < Term::count; ++term) {
            low[term] = low[term] + terms[term];
            high[term] = high[term] + shift_signed(terms[term], top_bit) + where(less(low[term], terms[term]), W(1));
        }
    }

    [[nodiscard]] RINGMARCH_INLINE std::int64_t in_lane(int index, int term) const {
        return static_cast<std::int64_t>(join(lane(low[term], index), lane(high[term], index)));
    }
};

}  // namespace ringmarch::detail
