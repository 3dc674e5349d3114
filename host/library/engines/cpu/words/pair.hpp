#pragma once

/// Two vectors that act as one word. Each operation of a rule waits for the one before it, so a second chain beside
/// the first is nearly free.

#include <cstring>
#include <type_traits>
#include <utility>

#include "stream/philox.hpp"

namespace ringmarch::detail {

// What the CPU engine asks of a word type besides the operations of `rules/word.hpp`, for a plain `Word`.

/// The bits of a shift that are not known when compiling.
struct Distance {
    int bits;
};

RINGMARCH_INLINE Word operator<<(Word word, Distance distance) { return word << distance.bits; }
RINGMARCH_INLINE Word operator>>(Word word, Distance distance) { return word >> distance.bits; }

/// Names a word type, for the operations that take no word to tell it by.
template <class W>
struct As {};

RINGMARCH_INLINE Word load(As<Word> /*type*/, const Word* from) { return *from; }
RINGMARCH_INLINE void store(Word word, Word* to) { *to = word; }
/// 0, 1, 2 and so on, one in each lane.
RINGMARCH_INLINE Word lane_numbers(As<Word> /*type*/) { return 0; }

// The order of lanes that moves all but some to the front, and the one that moves them back. A single lane stays.
struct SameOrder {};
RINGMARCH_INLINE SameOrder packing(bool /*left_out*/) { return {}; }
RINGMARCH_INLINE SameOrder unpacking(bool /*left_out*/) { return {}; }
RINGMARCH_INLINE Word reordered(Word word, SameOrder /*order*/) { return word; }

template <std::size_t Calls>
RINGMARCH_INLINE void philox_together(std::array<Block<Word>, Calls>& blocks, const Key& key) {
    for (Block<Word>& block : blocks) block = philox(block, key);
}

template <class W>
struct Pair {
    W low;
    W high;

    Pair() = default;
    RINGMARCH_INLINE explicit Pair(Word word) : low(word), high(word) {}
    RINGMARCH_INLINE Pair(W low_lanes, W high_lanes) : low(low_lanes), high(high_lanes) {}
};

/// A plain word gains nothing from a second one.
template <class W>
using Doubled = std::conditional_t<lane_count<W> == 1, W, Pair<W>>;

template <class Mask, int HalfLanes>
struct PairMask {
    Mask low;
    Mask high;
};

template <class W>
using MaskOf = PairMask<decltype(is_zero(std::declval<W>())), lane_count<W>>;

#define RINGMARCH_ON_PAIR(Result, name)                 \
    template <class W>                                  \
    RINGMARCH_INLINE Result<W> name(const Pair<W>& a) { \
        return {name(a.low), name(a.high)};             \
    }
#define RINGMARCH_ON_PAIRS(Result, name)                                  \
    template <class W>                                                    \
    RINGMARCH_INLINE Result<W> name(const Pair<W>& a, const Pair<W>& b) { \
        return {name(a.low, b.low), name(a.high, b.high)};                \
    }
#define RINGMARCH_SHIFTS_PAIR(name)                              \
    template <class W, class Bits>                               \
    RINGMARCH_INLINE Pair<W> name(const Pair<W>& a, Bits bits) { \
        return {name(a.low, bits), name(a.high, bits)};          \
    }

RINGMARCH_ON_PAIR(Pair, operator~)
RINGMARCH_ON_PAIR(Pair, count_cells)
RINGMARCH_ON_PAIR(Pair, one_cell)
RINGMARCH_ON_PAIR(MaskOf, is_zero)
RINGMARCH_ON_PAIR(MaskOf, is_nonzero)
RINGMARCH_ON_PAIRS(Pair, operator&)
RINGMARCH_ON_PAIRS(Pair, operator|)
RINGMARCH_ON_PAIRS(Pair, operator^)
RINGMARCH_ON_PAIRS(Pair, operator+)
RINGMARCH_ON_PAIRS(Pair, operator-)
RINGMARCH_ON_PAIRS(Pair, operator*)
RINGMARCH_ON_PAIRS(Pair, smaller)
RINGMARCH_ON_PAIRS(Pair, multiply_high)
RINGMARCH_ON_PAIRS(Pair, divide_signed)
RINGMARCH_ON_PAIRS(MaskOf, equal)
RINGMARCH_ON_PAIRS(MaskOf, less)
RINGMARCH_SHIFTS_PAIR(operator<<)
RINGMARCH_SHIFTS_PAIR(operator>>)
RINGMARCH_SHIFTS_PAIR(shift_signed)

#undef RINGMARCH_ON_PAIR
#undef RINGMARCH_ON_PAIRS
#undef RINGMARCH_SHIFTS_PAIR

template <class W>
RINGMARCH_INLINE Word lane(const Pair<W>& word, int index) {
    Word value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&word) + index * sizeof(Word), sizeof(Word));
    return value;
}
template <class W>
RINGMARCH_INLINE void set_lane(Pair<W>& word, int index, Word value) {
    std::memcpy(reinterpret_cast<char*>(&word) + index * sizeof(Word), &value, sizeof(Word));
}

template <class Mask, int Half>
RINGMARCH_INLINE PairMask<Mask, Half> both(const PairMask<Mask, Half>& a, const PairMask<Mask, Half>& b) {
    return {both(a.low, b.low), both(a.high, b.high)};
}
template <class Mask, int Half>
RINGMARCH_INLINE PairMask<Mask, Half> either(const PairMask<Mask, Half>& a, const PairMask<Mask, Half>& b) {
    return {either(a.low, b.low), either(a.high, b.high)};
}
template <class Mask, int Half>
RINGMARCH_INLINE bool any(const PairMask<Mask, Half>& mask) {
    return any(either(mask.low, mask.high));
}
template <class Mask, int Half>
RINGMARCH_INLINE Word lanes_of(const PairMask<Mask, Half>& mask) {
    return lanes_of(mask.low) | (lanes_of(mask.high) << Half);
}

template <class W>
RINGMARCH_INLINE Pair<W> select(const MaskOf<W>& mask, const Pair<W>& yes, const Pair<W>& no) {
    return {select(mask.low, yes.low, no.low), select(mask.high, yes.high, no.high)};
}
template <class W>
RINGMARCH_INLINE Pair<W> where(const MaskOf<W>& mask, const Pair<W>& word) {
    return {where(mask.low, word.low), where(mask.high, word.high)};
}
template <class W>
RINGMARCH_INLINE Pair<W> count_at_most(const Word* table, Word size, const Pair<W>& value) {
    return {count_at_most(table, size, value.low), count_at_most(table, size, value.high)};
}

template <class W>
RINGMARCH_INLINE Pair<W> load(As<Pair<W>> /*type*/, const Word* from) {
    return {load(As<W>{}, from), load(As<W>{}, from + lane_count<W>)};
}
template <class W>
RINGMARCH_INLINE void store(const Pair<W>& word, Word* to) {
    store(word.low, to);
    store(word.high, to + lane_count<W>);
}

template <class W>
RINGMARCH_INLINE Block<Pair<W>> philox(const Block<Pair<W>>& counter, const Key& key) {
    std::array<Block<W>, 2> halves{{{counter[0].low, counter[1].low, counter[2].low, counter[3].low},
                                    {counter[0].high, counter[1].high, counter[2].high, counter[3].high}}};
    philox_together(halves, key);
    const auto& [low, high] = halves;
    return {{{low[0], high[0]}, {low[1], high[1]}, {low[2], high[2]}, {low[3], high[3]}}};
}

}  // namespace ringmarch::detail
