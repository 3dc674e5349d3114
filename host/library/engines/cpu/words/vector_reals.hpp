#pragma once

/// What a `VectorWord` does in doubles, which hold whole numbers below 2^52 exactly: long division, and the estimate of
/// the gap to the next erratic locust.

#include <hwy/contrib/math/math-inl.h>

#include "engines/cpu/words/vector_word.hpp"
#include "engines/cpu/words/wide.hpp"

namespace ringmarch::detail::RINGMARCH_VECTORS {

using RealTag = hn::Repartition<double, Tag>;
using Real = hn::Vec<RealTag>;

/// The even lanes of a word, and the odd ones.
struct Reals {
    Real even;
    Real odd;
};

/// With 2^52 added, a whole number stands in the low bits of a double.
inline constexpr double whole_offset = 0x1p52;
inline constexpr Word whole_offset_high = 0x43300000;

RINGMARCH_INLINE Reals reals_of(VectorWord low, VectorWord high = VectorWord(0)) {
    const hn::RebindToUnsigned<RealTag> pairs;
    const Vector top = (high | VectorWord(whole_offset_high)).lanes;
    const Vector even = hn::OddEven(hn::BitCast(Tag(), hn::ShiftLeft<word_bits>(hn::BitCast(pairs, top))), low.lanes);
    const Vector odd = hn::OddEven(top, hn::BitCast(Tag(), hn::ShiftRight<word_bits>(hn::BitCast(pairs, low.lanes))));
    const Real offset = hn::Set(RealTag(), whole_offset);
    return {hn::Sub(hn::BitCast(RealTag(), even), offset), hn::Sub(hn::BitCast(RealTag(), odd), offset)};
}

RINGMARCH_INLINE Wide<VectorWord> wholes_of(const Reals& reals) {
    const hn::RebindToUnsigned<RealTag> pairs;
    const Real offset = hn::Set(RealTag(), whole_offset);
    const auto even = hn::BitCast(pairs, hn::Add(reals.even, offset));
    const auto odd = hn::BitCast(pairs, hn::Add(reals.odd, offset));
    const Vector low = hn::OddEven(hn::BitCast(Tag(), hn::ShiftLeft<word_bits>(odd)), hn::BitCast(Tag(), even));
    const Vector top = hn::OddEven(hn::BitCast(Tag(), odd), hn::BitCast(Tag(), hn::ShiftRight<word_bits>(even)));
    return {VectorWord(low), VectorWord(top) ^ VectorWord(whole_offset_high)};
}

/// For numbers below 2^52, whose quotients no rounding can carry up to a whole number.
RINGMARCH_INLINE WideDivision<VectorWord> divide(const Wide<VectorWord>& number, VectorWord divisor) {
    const Reals top = reals_of(number.low, number.high);
    const Reals bottom = reals_of(divisor);
    const Wide<VectorWord> quotient =
        wholes_of({hn::Floor(hn::Div(top.even, bottom.even)), hn::Floor(hn::Div(top.odd, bottom.odd))});
    return {quotient, number.low - quotient.low * divisor};
}

/// The gaps of `search_gap` at these levels. A gap in doubt has `high_word_in_doubt` as its high word.
///
/// `stream/gap_estimate.hpp` derives the search's own error. The logarithm is below 45 and right to four units in its
/// last place, so with the other roundings it is off by less than 2^-43.
RINGMARCH_INLINE Wide<VectorWord> estimate_gaps(double inverse_rate, const Wide<VectorWord>& levels) {
    const auto real = [](double value) RINGMARCH_LAMBDA { return hn::Set(RealTag(), value); };
    const double log_error = 0x1p-42 * inverse_rate;
    const auto estimate = [&](Real low, Real high) RINGMARCH_LAMBDA {
        const Real share = hn::MulAdd(high, real(0x1p-32), hn::Mul(low, real(0x1p-64)));
        const Real exact = hn::Mul(hn::Log(RealTag(), share), real(-inverse_rate));
        const Real gap = hn::Floor(exact);
        const Real fraction = hn::Sub(exact, gap);
        const Real search_error = hn::Mul(hn::Add(exact, real(67)), real(0x1p-64 * inverse_rate));  // Times `share`.
        const auto sure = hn::And(hn::Lt(search_error, hn::Mul(hn::Sub(fraction, real(log_error)), share)),
                                  hn::Lt(fraction, real(1 - log_error)));
        return hn::IfThenElse(sure, gap, real(0x1p32 * high_word_in_doubt));
    };
    const Reals low = reals_of(levels.low);
    const Reals high = reals_of(levels.high);
    return wholes_of({estimate(low.even, high.even), estimate(low.odd, high.odd)});
}

}  // namespace ringmarch::detail::RINGMARCH_VECTORS
