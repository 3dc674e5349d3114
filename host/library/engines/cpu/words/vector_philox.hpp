#pragma once

/// Wide multiplication and Philox on a `VectorWord`.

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

}  // namespace ringmarch::detail::RINGMARCH_VECTORS
