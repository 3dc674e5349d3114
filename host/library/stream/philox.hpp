#pragma once

#include <array>

#include "rules/word.hpp"

#if defined(__CUDACC__) || defined(RINGMARCH_DEVICE_CODE)
#include <curand_kernel.h>
#endif

namespace ringmarch::detail {

inline constexpr int philox_rounds = 10;
inline constexpr Word philox_multiplier_0 = 0xD2511F53;
inline constexpr Word philox_multiplier_1 = 0xCD9E8D57;

/// A Philox counter, or the four random words that it gives.
template <class W>
using Block = std::array<W, 4>;

/// A Philox key with its later rounds worked out, so that vector code loads them ready-made.
/// Here and in a plan's other tables, the alignment lets a GPU load four words at once.
struct alignas(16) Key {
    std::array<std::array<Word, 2>, philox_rounds> rounds;
};

RINGMARCH_INLINE Key make_key(Word low, Word high) {
    Key key{};
    for (auto& round : key.rounds) {
        round = {low, high};
        low += 0x9E3779B9;
        high += 0xBB67AE85;
    }
    return key;
}

/// Philox4x32-10.
RINGMARCH_INLINE Block<Word> philox(Block<Word> counter, const Key& key) {
#ifdef RINGMARCH_DEVICE_CODE
    uint2 first{key.rounds[0][0], key.rounds[0][1]};
    // Hides the key from the compiler, which would keep all its rounds in 20 registers from one call to the next.
    asm volatile("" : "+r"(first.x), "+r"(first.y));
    const uint4 words = curand_Philox4x32_10({counter[0], counter[1], counter[2], counter[3]}, first);
    return {words.x, words.y, words.z, words.w};
#else
    RINGMARCH_UNROLLED
    for (const auto& round : key.rounds) {
        const std::uint64_t product_0 = std::uint64_t{philox_multiplier_0} * counter[0];
        const std::uint64_t product_1 = std::uint64_t{philox_multiplier_1} * counter[2];
        counter = {static_cast<Word>(product_1 >> word_bits) ^ counter[1] ^ round[0], static_cast<Word>(product_1),
                   static_cast<Word>(product_0 >> word_bits) ^ counter[3] ^ round[1], static_cast<Word>(product_0)};
    }
    return counter;
#endif
}

#if defined(__CUDACC__) || defined(RINGMARCH_DEVICE_CODE)
/// The same by cuRAND's single rounds with their keys ready-made, for a key in registers or in shared memory.
__device__ __forceinline__ Block<Word> philox_by_rounds(Block<Word> counter, const Key& key) {
    uint4 words{counter[0], counter[1], counter[2], counter[3]};
    for (const auto& round : key.rounds) words = _philox4x32round(words, uint2{round[0], round[1]});
    return {words.x, words.y, words.z, words.w};
}
#endif

}  // namespace ringmarch::detail
