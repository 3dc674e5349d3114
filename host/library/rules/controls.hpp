#pragma once

/// The controls of a trial.

#include "ringmarch/outcome.hpp"
#include "rules/slot.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

// The columns of a trial's row in `ControlSums`. They are part of the store's format.

/// Those of both goals. The controls begin at `walk`.
struct Column {
    enum Index : std::uint8_t { one, finished, time, walk };
};

/// The first five are weighted by `per_locust`; but not `headings` of a leaning start, whose mean would then be
/// unknown.
struct GlobalColumn {
    enum Index : std::uint8_t { walk = Column::walk + 1, steep, tracks, tilt, headings, locusts, squared_locusts, end };
};

struct LocalColumn {
    enum Index : std::uint8_t { tracks = Column::walk + 1, staked, pairs, squared_pairs, end };
};

inline constexpr int widest_row = GlobalColumn::end;
/// On longer tracks `squared_pairs` could pass 63 bits, and is 0.
inline constexpr int longest_squared_track = 1 << 14;

constexpr int row_width(bool global) { return global ? int{GlobalColumn::end} : int{LocalColumn::end}; }
constexpr int products_in(int width) { return width * (width + 1) / 2; }
constexpr int product_index(int a, int b) { return a >= b ? products_in(a) + b : products_in(b) + a; }

// What a step adds to a trial's controls. `docs/statistics.md` defines them; they are part of the store's format.
//
// Apart from the count of conflicts, each term changes its sign, and nothing else, if all the step's conflicts go the
// other way. So its mean is 0, however it is rounded and even if it wraps around.
//
// They were chosen by gain over cost. A sum over neighbouring tracks gains no more than `tilt`, and a cube or a logit
// in `steep` gains less than the fifth power.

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

/// What the controls ask of a trial's first arena, and of its last.
struct ArenaCounts {
    std::int64_t lead;
    std::int64_t pairs;          ///< Of opposite locusts that share a track.
    std::int64_t squared_pairs;  ///< The same, with each track's squared.
};

/// `by_track`, if set, receives the locusts of each track in lane `index`.
template <bool OneWord = false, class Pointer, class W = Word>
RINGMARCH_INLINE ArenaCounts count_arena(const Shape& shape, Pointer arena, Cells<W>* by_track = nullptr,
                                         int index = 0) {
    const int size = OneWord ? 1 : shape.track_words;
    const int tracks = shape.tracks;
    ArenaCounts counts{0, 0, 0};
    RINGMARCH_ROLLED
    for (int track = 0; track < tracks; ++track) {
        Word cw = 0;
        Word ccw = 0;
        RINGMARCH_ROLLED
        for (const Pointer end = arena + size; arena != end; ++arena) {
            cw += count_cells(arena[0].cw);
            ccw += count_cells(arena[0].ccw);
        }
        if (by_track != nullptr) {
            set_lane(by_track[track].cw, index, cw);
            set_lane(by_track[track].ccw, index, ccw);
        }
        const std::int64_t pairs = std::int64_t{cw} * ccw;
        counts.lead += std::int64_t{cw} - ccw;
        counts.pairs += pairs;
        if (OneWord || shape.length <= longest_squared_track) counts.squared_pairs += pairs * pairs;
    }
    return counts;
}

/// A trial in lane `index` that has ended.
template <class W>
struct CountedTrial {
    TrialResult result;
    Word locusts;
    ArenaCounts start;
    std::int64_t last_lead;
    const TermSums<W>& term_sums;
    int index;
};

/// Fills `row_width(plan.global)` columns.
template <class W>
RINGMARCH_INLINE void write_row(const Plan& plan, const CountedTrial<W>& trial, std::int64_t* row) {
    const auto sum_of = [&](int term) RINGMARCH_LAMBDA { return trial.term_sums.in_lane(trial.index, term); };
    const bool finished = trial.result.outcome == Outcome::finished;
    const std::int64_t first_square = trial.start.lead * trial.start.lead;
    row[Column::one] = 1;
    row[Column::finished] = finished ? 1 : 0;
    row[Column::time] = finished ? static_cast<std::int64_t>(trial.result.steps) : 0;
    row[Column::walk] = sum_of(Term::conflicts) + (first_square - trial.last_lead * trial.last_lead) / 4;
    if (plan.global) {
        const std::int64_t locusts = trial.locusts;
        const std::int64_t weight = per_locust(trial.locusts);
        row[GlobalColumn::walk] = row[Column::walk] * weight;
        row[GlobalColumn::steep] = sum_of(Term::steep) * weight;
        row[GlobalColumn::tracks] = sum_of(Term::tracks) * weight;
        row[GlobalColumn::tilt] = sum_of(Term::tilt) * weight;
        row[GlobalColumn::headings] = (first_square - locusts) * (plan.variants.leaning_start ? 1 : weight);
        row[GlobalColumn::locusts] = locusts;
        row[GlobalColumn::squared_locusts] = locusts * locusts;
    } else {
        row[LocalColumn::tracks] = sum_of(Term::tracks);
        row[LocalColumn::staked] = sum_of(Term::staked);
        row[LocalColumn::pairs] = trial.start.pairs;
        row[LocalColumn::squared_pairs] = trial.start.squared_pairs;
    }
}

}  // namespace ringmarch::detail
