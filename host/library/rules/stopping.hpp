#pragma once

#include "ringmarch/outcome.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// All that the stopping rule asks of an arena. The first three are the OR over all its words or tracks.
template <class W>
struct Census {
    W cw;
    W ccw;
    W mixed;        ///< Nonzero if some track holds both headings.
    W clockwise{};  ///< How many locusts are, if the plan `counts_heads`.
};

template <bool OneWord, class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE Census<W> take_census(const Ring<OneWord>& ring, Pointer arena) {
    Census<W> census{W(0), W(0), W(0)};
    for (Pointer track = arena; track != arena + ring.shape.words; track += ring.size()) {
        W cw = track[0].cw;
        W ccw = track[0].ccw;
        for (int index = 1; index < ring.size(); ++index) {
            cw = cw | track[index].cw;
            ccw = ccw | track[index].ccw;
        }
        census = {census.cw | cw, census.ccw | ccw, census.mixed | smaller(cw, ccw)};
    }
    return census;
}

template <class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE W count_clockwise(int words, Pointer arena) {
    W count(0);
    for (int word = 0; word < words; ++word) count = count + count_cells(W(arena[word].cw));
    return count;
}

/// How many locusts may head the other way while a quorum holds.
template <class W>
RINGMARCH_INLINE W most_dissenters(const Variants& variants, W locusts) {
    const W high(static_cast<Word>(variants.dissent >> word_bits));
    const W carried = multiply_high(W(static_cast<Word>(variants.dissent)), locusts);
    return multiply_high(high, locusts) + where(less(high * locusts + carried, carried), W(1));
}

template <Rules Compiled = Rules::varied, class W>
RINGMARCH_INLINE auto goal_holds(const Plan& plan, const Census<W>& census, W locusts) {
    const Variants& variants = plan.variants;
    if (Compiled == Rules::paper || !variants.counts_heads)
        return is_zero(plan.global ? smaller(census.cw, census.ccw) : census.mixed);
    const W dissenters =
        smaller((locusts - census.clockwise) | ~W(variants.wanted.cw), census.clockwise | ~W(variants.wanted.ccw));
    return less(dissenters, most_dissenters(variants, locusts) + W(1));
}

/// No conflict can recur. Half the cells occupied, all in columns of one parity, are stripes: `>.>./<.<.`.
template <class W>
RINGMARCH_INLINE auto is_locked(const Plan& plan, const Census<W>& census, W locusts) {
    const auto stable = is_zero(census.mixed);
    if (plan.always_locks) return stable;
    const W columns = census.cw | census.ccw;
    const auto one_parity = is_zero(smaller(columns & W(even_cells), columns & W(~even_cells)));
    const auto stripes = both(equal(locusts, W(plan.stripe_locusts)), one_parity);
    return both(stable, either(equal(locusts, W(plan.full_locusts)), stripes));
}

/// Where the goal does not hold. A reversal opens any lock, and a goal that names a heading can miss with one left.
template <Rules Compiled = Rules::varied, class W>
RINGMARCH_INLINE auto is_hopeless(const Plan& plan, const Census<W>& census, W locusts) {
    if (Compiled == Rules::paper) return is_locked(plan, census, locusts);
    if (plan.variants.reverses) return is_nonzero(W(0));
    return either(is_locked(plan, census, locusts), is_zero(smaller(census.cw, census.ccw)));
}

template <Rules Compiled = Rules::varied, class W>
RINGMARCH_INLINE auto is_decided(const Plan& plan, const Census<W>& census, W locusts) {
    return either(goal_holds<Compiled>(plan, census, locusts), is_hopeless<Compiled>(plan, census, locusts));
}

template <class W>
RINGMARCH_INLINE auto is_at_step(const Moment<W>& moment, W step_low, W step_high) {
    return both(equal(moment.step_low, step_low), equal(moment.highs >> step_high_shift, step_high));
}

template <Rules Compiled = Rules::varied, class W>
RINGMARCH_INLINE auto has_ended(const Plan& plan, const Census<W>& census, W locusts, const Moment<W>& moment) {
    const auto out_of_steps =
        is_at_step(moment, W(static_cast<Word>(plan.max_steps)), W(static_cast<Word>(plan.max_steps >> word_bits)));
    return either(is_decided<Compiled>(plan, census, locusts), out_of_steps);
}

/// The result of a trial that has ended.
template <Rules Compiled = Rules::varied>
RINGMARCH_INLINE TrialResult result_of(const Plan& plan, const Census<Word>& census, Word locusts,
                                       std::uint64_t steps) {
    if (goal_holds<Compiled>(plan, census, locusts)) {
        const bool counted = Compiled == Rules::varied && plan.variants.counts_heads;
        // A quorum is a majority, unless there are no locusts.
        return {Outcome::finished, counted ? 2 * census.clockwise >= locusts : census.ccw == 0, steps};
    }
    return {is_hopeless<Compiled>(plan, census, locusts) ? Outcome::never : Outcome::censored, false, steps};
}

}  // namespace ringmarch::detail
