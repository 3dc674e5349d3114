#pragma once

/// What a step adds to a trial's controls. `docs/statistics.md` defines them; they are part of the store's format.
///
/// Apart from the count of conflicts, each term changes its sign, and nothing else, if all the step's conflicts go the
/// other way. So its mean is 0, however it is rounded and even if it wraps around.
///
/// They were chosen by gain over cost. A sum over neighbouring tracks gains no more than `tilt`, and a cube or a logit
/// in `steep` gains less than the fifth power.

#include <array>

#include "rules/slot.hpp"
#include "stream/plan.hpp"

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
    W lead_swing;  ///< Of lead times swing.
    // For the global goal. A track's height counts from the middle of the arena.
    W lead;
    W swing;
    W lead_by_height;
    W swing_by_height;
    // For the local goal. A track's stake is highest if it is likely to finish last.
    W stake;
    W staked_lead_swing;
};

/// `track` is a number, or a `W` with one for each lane.
template <bool OneWord, class W, class Number>
RINGMARCH_INLINE void add_track(const Plan& plan, StepCounts<W>& sums, Number track, const TrackCounts<W>& counts) {
    const W lead = counts.cw - counts.ccw;
    const W swing = counts.won - counts.lost;
    const W lead_swing = lead * swing;
    sums.conflicts = sums.conflicts + counts.won + counts.lost;
    sums.lead_swing = sums.lead_swing + lead_swing;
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
        sums.staked_lead_swing = sums.staked_lead_swing + stake * lead_swing;
    }
}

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
        return {sums.conflicts, balanced(sums.lead_swing), balanced(fifth_power * sums.swing),
                balanced(sums.lead_by_height * sums.swing_by_height)};
    }
    const int fraction_bits = plan.scales.count_shift < 8 ? 8 - plan.scales.count_shift : 0;
    const W stake = sums.stake & W(all_cells >> 1);
    return {sums.conflicts, balanced(sums.lead_swing),
            divide_signed(balanced(sums.staked_lead_swing << fraction_bits), select(is_zero(stake), W(1), stake)),
            W(0)};
}

/// The terms of a trial's steps so far, each as a signed sum of two words.
template <class W>
struct TermSums {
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
