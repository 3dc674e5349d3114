#pragma once

/// Reaching single trials among the lanes of a word.

#include <bit>

#include "engines/cpu/words/plain_word.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

/// `lanes` has a bit for each lane to visit.
template <class Visit>
RINGMARCH_INLINE void each_lane(Word lanes, const Visit& visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

/// The lanes of `whole` from `first` on.
template <class Part, class W>
RINGMARCH_INLINE Part part_of(const W& whole, int first) {
    return load(As<Part>{}, reinterpret_cast<const Word*>(&whole) + first);
}

template <class Part, class W>
RINGMARCH_INLINE void set_part(W& whole, int first, const Part& part) {
    store(part, reinterpret_cast<Word*>(&whole) + first);
}

template <class W>
RINGMARCH_INLINE void set_moment(Moment<W>& moments, int index, std::uint64_t trial, std::uint64_t step) {
    const Moment<Word> moment = moment_of(trial, step);
    set_lane(moments.trial_low, index, moment.trial_low);
    set_lane(moments.step_low, index, moment.step_low);
    set_lane(moments.highs, index, moment.highs);
}

template <class W>
RINGMARCH_INLINE TrialResult result_in_lane(const Plan& plan, const Census<W>& census, const W& locusts, int index,
                                            std::uint64_t steps) {
    const Census<Word> own{lane(census.cw, index), lane(census.ccw, index), lane(census.mixed, index)};
    return result_of(plan, own, lane(locusts, index), steps);
}

}  // namespace ringmarch::detail
