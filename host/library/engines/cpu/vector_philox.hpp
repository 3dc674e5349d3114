#pragma once

/// Wide multiplication and Philox on a `VectorWord`.

#include "engines/cpu/vector_word.hpp"
#include "ringmarch/stream/philox.hpp"

namespace ringmarch::detail::HWY_NAMESPACE {

/// The products of the even lanes, each with its high half in the odd lane above.
RINGMARCH_INLINE Vector multiply_even(Vector a, Vector b) { return hn::BitCast(Tag(), hn::MulEven(a, b)); }
RINGMARCH_INLINE Vector swap_pairs(Vector vector) { return hn::Shuffle2301(vector); }

/// The even lanes of `even`, each followed by the same lane of `odd`.
RINGMARCH_INLINE Vector interleave_even(Vector even, Vector odd) {
#if HWY_TARGET <= HWY_AVX3
    return {_mm512_mask_shuffle_epi32(even.raw, 0xAAAA, odd.raw, _MM_PERM_CDAB)};
#else
    return hn::OddEven(swap_pairs(odd), even);
#endif
}

/// The same of the odd lanes.
RINGMARCH_INLINE Vector interleave_odd(Vector even, Vector odd) {
#if HWY_TARGET <= HWY_AVX3
    return {_mm512_mask_shuffle_epi32(odd.raw, 0x5555, even.raw, _MM_PERM_CDAB)};
#else
    return hn::OddEven(odd, swap_pairs(even));
#endif
}

RINGMARCH_INLINE VectorWord multiply_high(VectorWord a, VectorWord b) {
    return VectorWord(
        interleave_odd(multiply_even(a.lanes, b.lanes), multiply_even(swap_pairs(a.lanes), swap_pairs(b.lanes))));
}

/// The Philox states of half of the lanes, in the even lanes of these vectors.
struct PhiloxHalf {
    Vector word_0;
    Vector word_1;
    Vector word_2;
    Vector word_3;

    [[nodiscard]] RINGMARCH_INLINE Vector product_0() const {
        return multiply_even(word_0, hn::Set(Tag(), philox_multiplier_0));
    }
    [[nodiscard]] RINGMARCH_INLINE Vector product_1() const {
        return multiply_even(word_2, hn::Set(Tag(), philox_multiplier_1));
    }

    RINGMARCH_INLINE void do_round(Vector key_0, Vector key_1) {
        const Vector first = product_0();
        const Vector second = product_1();
        word_0 = hn::Xor3(word_1, swap_pairs(second), key_0);
        word_2 = hn::Xor3(word_3, swap_pairs(first), key_1);
        word_1 = second;
        word_3 = first;
    }
};

/// Even and odd lanes stay apart until the last round, which saves regrouping the products in each.
template <int Calls>
RINGMARCH_INLINE void philox_run(VectorWord first, Word second, VectorWord third, VectorWord fourth, const Key& key,
                                 VectorWord* words) {
    std::array<PhiloxHalf, Calls> even;
    std::array<PhiloxHalf, Calls> odd;
    RINGMARCH_UNROLLED
    for (Word call = 0; call < Calls; ++call) {
        const Vector counted = hn::Set(Tag(), second + call);
        even[call] = {first.lanes, counted, third.lanes, fourth.lanes};
        odd[call] = {swap_pairs(first.lanes), counted, swap_pairs(third.lanes), swap_pairs(fourth.lanes)};
    }
    const auto do_round = [&](int round) RINGMARCH_LAMBDA {
        const Vector key_0 = hn::Set(Tag(), key.rounds[round][0]);
        const Vector key_1 = hn::Set(Tag(), key.rounds[round][1]);
        RINGMARCH_UNROLLED
        for (int call = 0; call < Calls; ++call) {
            even[call].do_round(key_0, key_1);
            odd[call].do_round(key_0, key_1);
        }
    };
    // The calls share work in the first three rounds. The middle ones stay a loop, since a whole step must
    // fit in the processor's cache of decoded instructions.
    constexpr int shared_rounds = 3;
    RINGMARCH_UNROLLED
    for (int round = 0; round < shared_rounds; ++round) do_round(round);
#pragma GCC unroll 1
    for (int round = shared_rounds; round < philox_rounds - 1; round += 2) {
        do_round(round);
        do_round(round + 1);
    }

    const Vector key_0 = hn::Set(Tag(), key.rounds.back()[0]);
    const Vector key_1 = hn::Set(Tag(), key.rounds.back()[1]);
    RINGMARCH_UNROLLED
    for (int call = 0; call < Calls; ++call) {
        const PhiloxHalf& low = even[call];
        const PhiloxHalf& high = odd[call];
        const Vector word_0 = hn::Xor3(interleave_odd(low.product_1(), high.product_1()),
                                       interleave_even(low.word_1, high.word_1), key_0);
        const Vector word_2 = hn::Xor3(interleave_odd(low.product_0(), high.product_0()),
                                       interleave_even(low.word_3, high.word_3), key_1);
        *words++ = VectorWord(word_0);
        *words++ = VectorWord(interleave_even(low.product_1(), high.product_1()));
        *words++ = VectorWord(word_2);
        *words++ = VectorWord(interleave_even(low.product_0(), high.product_0()));
    }
}

}  // namespace ringmarch::detail::HWY_NAMESPACE
