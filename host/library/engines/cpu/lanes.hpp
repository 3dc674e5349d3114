#pragma once

/// Reaching single trials among the lanes of a word.

#include <bit>
#include <cstddef>

#include "engines/cpu/words/pair.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

/// `lanes` has a bit for each lane to visit.
template <class Visit>
RINGMARCH_INLINE void each_lane(Word lanes, const Visit& visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

template <class W>
inline constexpr Word all_lanes = all_cells >> (word_bits - lane_count<W>);

/// Visits the first lane of each `Part` of a `Whole`. Rules on a whole of several vectors would run out of registers.
template <class Part, class Whole, class Visit>
RINGMARCH_INLINE void each_part(const Visit& visit) {
#pragma GCC unroll 1
    for (int first = 0; first < lane_count<Whole>; first += lane_count<Part>) visit(first);
}

/// A plain word that may be a lane of a vector. Vectors may alias anything as they are.
using Lane [[gnu::may_alias]] = Word;

/// The lanes of `whole` from `first` on. If it is a struct of words, its fields' lanes count one after another.
template <class Part, class Whole>
RINGMARCH_INLINE Part part_of(const Whole& whole, std::ptrdiff_t first) {
    const Lane* const from = reinterpret_cast<const Lane*>(&whole) + first;
    if constexpr (lane_count<Part> == 1) {
        return *from;
    } else {
        return load(As<Part>{}, from);
    }
}

template <class Part, class Whole>
RINGMARCH_INLINE void set_part(Whole& whole, std::ptrdiff_t first, const Part& part) {
    Lane* const to = reinterpret_cast<Lane*>(&whole) + first;
    if constexpr (lane_count<Part> == 1) {
        *to = part;
    } else {
        store(part, to);
    }
}

// The same for all fields of a struct that holds nothing but words.

template <class Part, template <class> class Fields, class W>
RINGMARCH_INLINE Fields<Part> fields_of(const Fields<W>& whole, std::ptrdiff_t first) {
    Fields<Part> part;
    RINGMARCH_UNROLLED
    for (int field = 0; field < lane_count<Fields<Word>>; ++field)
        set_part(part, field * lane_count<Part>, part_of<Part>(whole, field * lane_count<W> + first));
    return part;
}

template <class Part, template <class> class Fields, class W>
RINGMARCH_INLINE void set_fields(Fields<W>& whole, std::ptrdiff_t first, const Fields<Part>& part) {
    RINGMARCH_UNROLLED
    for (int field = 0; field < lane_count<Fields<Word>>; ++field)
        set_part(whole, field * lane_count<W> + first, part_of<Part>(part, field * lane_count<Part>));
}

/// Between two words of type `W`, or two structs of them.
template <class W, class Whole>
RINGMARCH_INLINE void swap_lanes(Whole& some, int index, Whole& others, int other_index) {
    Lane* const own = reinterpret_cast<Lane*>(&some) + index;
    Lane* const other = reinterpret_cast<Lane*>(&others) + other_index;
    RINGMARCH_UNROLLED
    for (int field = 0; field < lane_count<Whole>; field += lane_count<W>) {
        const Word word = own[field];
        own[field] = other[field];
        other[field] = word;
    }
}

template <class W>
RINGMARCH_INLINE TrialResult result_in_lane(const Plan& plan, const Census<W>& census, const W& locusts, int index,
                                            std::uint64_t steps) {
    return result_of(plan, fields_of<Word>(census, index), lane(locusts, index), steps);
}

/// A 64-bit number in each lane, such as a step.
template <class W>
struct Wide {
    W low;
    W high;

    RINGMARCH_INLINE static Wide everywhere(std::uint64_t number) {
        return {W(static_cast<Word>(number)), W(static_cast<Word>(number >> word_bits))};
    }
    [[nodiscard]] RINGMARCH_INLINE std::uint64_t in_lane(int index) const {
        return join(lane(low, index), lane(high, index));
    }
    RINGMARCH_INLINE void set(int index, std::uint64_t number) {
        set_lane(low, index, static_cast<Word>(number));
        set_lane(high, index, static_cast<Word>(number >> word_bits));
    }
};

/// Marks a gap that could not be estimated. No estimate reaches it, since all gaps above 2^35 are unsure.
inline constexpr Word unsure_high_word = Word{1} << 19;

template <class W>
struct WideDivision {
    Wide<W> quotient;
    W remainder;
};

template <class W>
RINGMARCH_INLINE Wide<W> operator+(const Wide<W>& a, const Wide<W>& b) {
    const W low = a.low + b.low;
    return {low, a.high + b.high + where(less(low, b.low), W(1))};
}

template <class W>
RINGMARCH_INLINE Wide<W> operator-(const Wide<W>& a, const Wide<W>& b) {
    return {a.low - b.low, a.high - b.high - where(less(a.low, b.low), W(1))};
}

template <class W, class Mask>
RINGMARCH_INLINE Wide<W> select(const Mask& mask, const Wide<W>& yes, const Wide<W>& no) {
    return {select(mask, yes.low, no.low), select(mask, yes.high, no.high)};
}

template <class W>
RINGMARCH_INLINE Wide<W> smaller(const Wide<W>& a, const Wide<W>& b) {
    return select(either(less(a.high, b.high), both(equal(a.high, b.high), less(a.low, b.low))), a, b);
}

template <class W>
RINGMARCH_INLINE Wide<W> steps_of(const Moment<W>& moment) {
    return {moment.step_low, moment.highs >> step_high_shift};
}

template <class W>
RINGMARCH_INLINE Moment<W> moved_to(const Moment<W>& moment, const Wide<W>& step) {
    return {moment.trial_low, step.low,
            (moment.highs & W((Word{1} << step_high_shift) - 1)) | (step.high << step_high_shift)};
}

}  // namespace ringmarch::detail
