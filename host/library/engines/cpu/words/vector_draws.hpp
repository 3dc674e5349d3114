#pragma once

#include <hwy/contrib/math/math-inl.h>

#include "engines/cpu/lanes.hpp"
#include "engines/cpu/words/vector_word.hpp"

namespace ringmarch::detail::RINGMARCH_VECTORS {

struct Product {
    Vector low;
    Vector crossed_high;
};

#if HWY_TARGET == HWY_NEON

RINGMARCH_INLINE Vector crossed(Vector vector) { return vector; }

RINGMARCH_INLINE Product multiply_wide(Vector a, Vector b) {
    const Vector lower{vreinterpretq_u32_u64(vmull_u32(vget_low_u32(a.raw), vget_low_u32(b.raw)))};
    const Vector upper{vreinterpretq_u32_u64(vmull_high_u32(a.raw, b.raw))};
    return {hn::ConcatEven(Tag(), upper, lower), hn::ConcatOdd(Tag(), upper, lower)};
}

#else

/// The odd lanes of `a` and then of `b`, within each four.
RINGMARCH_INLINE Vector odd_lanes(Vector a, Vector b) {
    const hn::RebindToFloat<Tag> floats;
    const auto first = hn::BitCast(floats, a).raw;
    const auto second = hn::BitCast(floats, b).raw;
    constexpr int odd = _MM_SHUFFLE(3, 1, 3, 1);
#if HWY_TARGET <= HWY_AVX3
    return hn::BitCast(Tag(), hn::Vec<decltype(floats)>{_mm512_shuffle_ps(first, second, odd)});
#elif HWY_TARGET == HWY_AVX2
    return hn::BitCast(Tag(), hn::Vec<decltype(floats)>{_mm256_shuffle_ps(first, second, odd)});
#else
    return hn::BitCast(Tag(), hn::Vec<decltype(floats)>{_mm_shuffle_ps(first, second, odd)});
#endif
}

/// Swaps the middle two of each four lanes. That is the order in which one shuffle can collect the high halves.
RINGMARCH_INLINE Vector crossed(Vector vector) {
    const hn::Repartition<std::uint8_t, Tag> bytes;
    alignas(16) static constexpr std::array<std::uint8_t, 16> order{0, 1, 2, 3, 8,  9,  10, 11,
                                                                    4, 5, 6, 7, 12, 13, 14, 15};
    return hn::BitCast(Tag(), hn::TableLookupBytes(hn::BitCast(bytes, vector), hn::LoadDup128(bytes, order.data())));
}

RINGMARCH_INLINE Product multiply_wide(Vector a, Vector b) {
    const Vector even = hn::BitCast(Tag(), hn::MulEven(a, b));
    const Vector odd = hn::BitCast(Tag(), hn::MulEven(hn::Shuffle2301(a), hn::Shuffle2301(b)));
    return {hn::Mul(a, b), odd_lanes(even, odd)};
}

#endif

RINGMARCH_INLINE VectorWord multiply_high(VectorWord a, VectorWord b) {
    return VectorWord(crossed(multiply_wide(a.lanes, b.lanes).crossed_high));
}

/// One call is a chain of dependent multiplications; several together keep a vector unit busy. Words 1 and 3 are
/// crossed against words 0 and 2 all along, so that no round has to put its products in order.
template <std::size_t Calls>
RINGMARCH_INLINE void philox_together(std::array<Block<VectorWord>, Calls>& blocks, const Key& key) {
    const auto cross = [&]() RINGMARCH_LAMBDA {
        RINGMARCH_UNROLLED
        for (Block<VectorWord>& block : blocks) {
            block[1].lanes = crossed(block[1].lanes);
            block[3].lanes = crossed(block[3].lanes);
        }
    };
    cross();
    RINGMARCH_UNROLLED
    for (const auto& round : key.rounds) {
        RINGMARCH_UNROLLED
        for (Block<VectorWord>& block : blocks) {
            const Product first = multiply_wide(block[0].lanes, hn::Set(Tag(), philox_multiplier_0));
            const Product second = multiply_wide(block[2].lanes, hn::Set(Tag(), philox_multiplier_1));
            block[0].lanes = hn::Xor3(second.crossed_high, block[1].lanes, hn::Set(Tag(), round[0]));
            block[1].lanes = second.low;
            block[2].lanes = hn::Xor3(first.crossed_high, block[3].lanes, hn::Set(Tag(), round[1]));
            block[3].lanes = first.low;
        }
    }
    cross();
}

RINGMARCH_INLINE Block<VectorWord> philox(const Block<VectorWord>& counter, const Key& key) {
    std::array<Block<VectorWord>, 1> blocks{counter};
    philox_together(blocks, key);
    return blocks.front();
}

// What a `VectorWord` does in doubles, which hold whole numbers below 2^52 exactly: long division, and the estimate of
// the gap to the next erratic locust.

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

/// The gaps of `search_gap` at these levels. An unsure gap has `unsure_high_word` as its high word.
///
/// `stream/erratic_gaps.hpp` derives the search's own error. The logarithm is below 45 and right to four units in its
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
        return hn::IfThenElse(sure, gap, real(0x1p32 * unsure_high_word));
    };
    const Reals low = reals_of(levels.low);
    const Reals high = reals_of(levels.high);
    return wholes_of({estimate(low.even, high.even), estimate(low.odd, high.odd)});
}

}  // namespace ringmarch::detail::RINGMARCH_VECTORS
