#pragma once

/// A limited `sight`. It is judged before the march, and "threatened" is found after it. But two locusts that face each
/// other can only move into the gap between them, so marking the whole gap lets the mark travel with both.

#include "rules/look.hpp"
#include "rules/nearest_word.hpp"

namespace ringmarch::detail {

/// These cells, and up to `further` more below each.
template <class W>
RINGMARCH_INLINE W smeared_down(W cells, int further) {
    RINGMARCH_ROLLED
    for (int done = 0; done < further; done = 2 * done + 1)
        cells = cells | (cells >> (done < further - done ? done + 1 : further - done));
    return cells;
}

/// The position of the lowest of these cells, or 32 if there is none.
template <class W>
RINGMARCH_INLINE W first_position(W cells) {
    return count_cells((cells - W(1)) & ~cells);
}

/// The cells of a word from which a position, counted from its first cell, is at most `sight` ahead.
template <class W>
RINGMARCH_INLINE W cells_seeing(W position, W sight) {
    const W lowest = position - smaller(position, sight);
    return where(less(lowest, W(word_bits)), W(0) - one_cell(lowest));
}

/// The cells of each pair that faces each other within `sight`, and those between: at a sight of 3, `>..<.>...<` gives
/// `1111000000`. Other gaps may be marked too, but no threatened locust can end up in those.
template <bool OneWord, class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE W cells_in_sight(const Ring<OneWord>& ring, const Place& place, Pointer track, int sight) {
    const W cw = track[place.index].cw;
    const W occupied = cw | track[place.index].ccw;
    const W may_be_entered = occupied | track[place.behind].cw | track[place.ahead].ccw;
    const auto behind = nearest_word<Side::behind>(ring, place, track, may_be_entered, sight + word_bits);
    const auto ahead = nearest_word<Side::ahead>(ring, place, track, may_be_entered, sight + word_bits);
    const W range(static_cast<Word>(sight));
    const W next = ahead.offset + first_position(ahead.cw | ahead.ccw);
    const W first = OneWord ? next - ahead.offset : select(is_zero(occupied), next, first_position(occupied));

    const W seeing =
        cw & (smeared_down(occupied >> 1, sight < word_bits ? sight - 1 : top_bit) | cells_seeing(next, range));
    const W seen_first = smaller((behind.cw | behind.ccw) & cells_seeing(behind.offset + first, range), W(1));
    return seeing | (reach_ahead(seeing, ~occupied, seen_first) & ~cw);
}

}  // namespace ringmarch::detail
