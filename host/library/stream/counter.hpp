#pragma once

/// The layout of Philox counters. `docs/stream.md` describes it; any change needs a new stream version.

#include "ringmarch/arena.hpp"
#include "stream/philox.hpp"

namespace ringmarch::detail {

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
