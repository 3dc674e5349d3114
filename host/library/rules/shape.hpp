#pragma once

/// How an arena lies in words: track after track, with cell x in bit x % 32 of its track's word x / 32.

#include <type_traits>
#include <utility>

#include "rules/word.hpp"

namespace ringmarch::detail {

struct Shape {
    int length;
    int tracks;
    int track_words;
    int words;
    int last_top;  ///< The bit of a track's last cell.
    Word last_cells;

    bool operator==(const Shape&) const = default;
};

RINGMARCH_INLINE Shape shape_of(int length, int tracks) {
    const int track_words = (length + top_bit) / word_bits;
    const int last_top = (length - 1) % word_bits;
    return {length, tracks, track_words, track_words * tracks, last_top, all_cells >> (top_bit - last_top)};
}

/// The locusts of one word. Bits past the end of the track are zero.
template <class W>
struct Cells {
    W cw;
    W ccw;

    bool operator==(const Cells&) const = default;
};

/// A `Pointer` is one to `Cells` or `Slot`s, or acts like one.
template <class Pointer>
using WordOf = std::remove_cvref_t<decltype(std::declval<Pointer>()[0].cw)>;

/// A word's place in its ring. "Behind" is toward lower x and "ahead" toward higher x.
struct Place {
    int index;
    int behind;
    int ahead;
    int behind_top;
    int top;
    Word cells;
};

RINGMARCH_INLINE Place place_of(const Shape& shape, int index) {
    const bool first = index == 0;
    const bool last = index == shape.track_words - 1;
    return {index,
            first ? shape.track_words - 1 : index - 1,
            last ? 0 : index + 1,
            first ? shape.last_top : top_bit,
            last ? shape.last_top : top_bit,
            last ? shape.last_cells : all_cells};
}

/// Each cell takes the value of the cell behind it. Bits past the end of the track are arbitrary.
template <class AnyPlace, class W>
RINGMARCH_INLINE W from_behind(const AnyPlace& place, W here, W behind) {
    return (here + here) | (behind >> place.behind_top);
}

/// Each cell takes the value of the cell ahead of it. Bits past the end of the track are arbitrary.
template <class AnyPlace, class W>
RINGMARCH_INLINE W from_ahead(const AnyPlace& place, W here, W ahead) {
    return (here >> 1) | (ahead << place.top);
}

/// Visits the words of a track in order. The ends are peeled, so that the middle shifts by constants.
template <bool OneWord>
struct Ring {
    Shape shape;

    RINGMARCH_INLINE int size() const { return OneWord ? 1 : shape.track_words; }
    RINGMARCH_INLINE Place place(int index) const { return OneWord ? first() : place_of(shape, index); }

    template <class Visit>
    RINGMARCH_INLINE void ascend(const Visit& visit) const {
        visit(first());
        if constexpr (!OneWord) {
            for (int index = 1; index < size() - 1; ++index) visit(middle(index));
            visit(last());
        }
    }

    template <class Visit>
    RINGMARCH_INLINE void descend(const Visit& visit) const {
        if constexpr (!OneWord) {
            visit(last());
            for (int index = size() - 2; index > 0; --index) visit(middle(index));
        }
        visit(first());
    }

  private:
    RINGMARCH_INLINE Place first() const {
        if constexpr (OneWord) {
            return {0, 0, 0, shape.last_top, shape.last_top, shape.last_cells};
        } else {
            return {0, size() - 1, 1, shape.last_top, top_bit, all_cells};
        }
    }
    RINGMARCH_INLINE static Place middle(int index) {
        return {index, index - 1, index + 1, top_bit, top_bit, all_cells};
    }
    RINGMARCH_INLINE Place last() const {
        return {size() - 1, size() - 2, 0, top_bit, shape.last_top, shape.last_cells};
    }
};

}  // namespace ringmarch::detail
