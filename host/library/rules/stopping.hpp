#pragma once

#include "ringmarch/outcome.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// All that the stopping rule asks of an arena: each field is the OR over all its words or tracks.
template <class W>
struct Census {
    W cw;
    W ccw;
    W mixed;  ///< Nonzero if some track holds both headings.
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

template <class W>
RINGMARCH_INLINE auto goal_holds(const Plan& plan, const Census<W>& census) {
    return is_zero(plan.global ? smaller(census.cw, census.ccw) : census.mixed);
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

template <class W>
RINGMARCH_INLINE auto is_at_step(const Moment<W>& moment, W step_low, W step_high) {
    return both(equal(moment.step_low, step_low), equal(moment.highs >> step_high_shift, step_high));
}

template <class W>
RINGMARCH_INLINE auto has_ended(const Plan& plan, const Census<W>& census, W locusts, const Moment<W>& moment) {
    const auto out_of_steps =
        is_at_step(moment, W(static_cast<Word>(plan.max_steps)), W(static_cast<Word>(plan.max_steps >> word_bits)));
    return either(either(goal_holds(plan, census), is_locked(plan, census, locusts)), out_of_steps);
}

/// The result of a trial that has ended.
RINGMARCH_INLINE TrialResult result_of(const Plan& plan, const Census<Word>& census, Word locusts,
                                       std::uint64_t steps) {
    if (goal_holds(plan, census)) return {Outcome::finished, census.ccw == 0, steps};
    return {is_locked(plan, census, locusts) ? Outcome::never : Outcome::censored, false, steps};
}

}  // namespace ringmarch::detail
