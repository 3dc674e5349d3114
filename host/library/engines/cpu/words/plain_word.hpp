#pragma once

/// What the CPU engine asks of a word type besides the operations of `ringmarch/rules/word.hpp`, for a plain `Word`.

#include <array>

#include "stream/philox.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
