#pragma once

#include "stream/philox.hpp"

namespace ringmarch::detail {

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
