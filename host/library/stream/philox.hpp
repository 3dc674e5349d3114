#pragma once

/// Philox, and the layout of its counters. `docs/stream.md` describes it; any change needs a new stream version.

#include <array>

#include "ringmarch/arena.hpp"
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

enum class Purpose : std::uint8_t {
    step_words,
    stall_darts,
    erratic_darts,
    willing_darts,
    erratic_gap,
    start_words,
    occupied_darts,
    start_cells,
    clockwise_levels,
    backing_levels,
    reversal_darts,
    start_headings,
    heading_darts,
    count,  ///< Not a purpose: their number.
};

inline constexpr int purpose_shift = 29;
/// An index is at most a locust's rank, four for each word of the arena, or sixteen for each word with a conflict.
inline constexpr int index_bits = 27;
static_assert(8 * max_cells <= std::int64_t{1} << index_bits, "an index would reach into the bits kept for purposes");
static_assert(static_cast<int>(Purpose::count) <= 1 << (word_bits - index_bits),
              "a further purpose would draw the numbers of the first");
inline constexpr int step_high_shift = 16;

/// A 48-bit trial index and a 48-bit step.
template <class W>
struct Moment {
    W trial_low;
    W step_low;
    W highs;  ///< The trial's top 16 bits, and above them the step's.
};

RINGMARCH_INLINE Moment<Word> moment_of(std::uint64_t trial, std::uint64_t step) {
    return {static_cast<Word>(trial), static_cast<Word>(step),
            static_cast<Word>((trial >> word_bits) | (step >> word_bits << step_high_shift))};
}

RINGMARCH_INLINE std::uint64_t trial_of(const Moment<Word>& moment) {
    return join(moment.trial_low, moment.highs % (Word{1} << step_high_shift));
}

RINGMARCH_INLINE std::uint64_t step_of(const Moment<Word>& moment) {
    return join(moment.step_low, moment.highs >> step_high_shift);
}

template <class W>
RINGMARCH_INLINE void tick(Moment<W>& moment) {
    moment.step_low = moment.step_low + W(1);
    moment.highs = moment.highs + where(is_zero(moment.step_low), W(Word{1} << step_high_shift));
}

/// The first eight purposes have the top three bits to themselves, and the others also use the two below.
RINGMARCH_INLINE Word purpose_bits(Purpose purpose) {
    const auto number = static_cast<Word>(purpose);
    return (number << purpose_shift) | (number >> (word_bits - purpose_shift) << index_bits);
}

/// The index sits in a word that the first round does not multiply, so the calls of a moment share some work.
template <class W>
RINGMARCH_INLINE Block<W> counter_of(const Moment<W>& moment, Purpose purpose, W index) {
    return {moment.trial_low, W(purpose_bits(purpose)) | index, moment.step_low, moment.highs};
}

template <class W>
RINGMARCH_INLINE Block<W> draw(const Key& key, const Moment<W>& moment, Purpose purpose, Word index) {
    return philox(counter_of(moment, purpose, W(index)), key);
}

/// Takes a block's first word. Moving the others up, where an index would do, keeps them in registers.
template <class W>
RINGMARCH_INLINE W shift_out(Block<W>& block) {
    const W first = block[0];
    for (int part = 1; part < 4; ++part) block[part - 1] = block[part];
    return first;
}

/// The words of calls 0, 1, 2 and so on, one at a time.
template <class W>
class WordReader {
  public:
    RINGMARCH_INLINE WordReader(const Key& key, const Moment<W>& moment, Purpose purpose)
        : key_(key), moment_(moment), purpose_(purpose) {}

    RINGMARCH_INLINE W next() {
        if (read_ % 4 == 0) block_ = draw(key_, moment_, purpose_, read_ / 4);
        ++read_;
        return shift_out(block_);
    }

  private:
    Block<W> block_{};
    const Key& key_;
    const Moment<W>& moment_;
    Purpose purpose_;
    Word read_ = 0;
};

}  // namespace ringmarch::detail
