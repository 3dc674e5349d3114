#pragma once

/// What lies beyond the ends of a word, for the rules of the variants.

#include "rules/shape.hpp"

namespace ringmarch::detail {

enum class Side : std::uint8_t { behind, ahead };

template <class W>
struct NearestWord {
    W cw;
    W ccw;
    W offset;  ///< How many cells lie from its first cell to that of the word that asks, or the other way round.
};

/// The first word on one side of `place` that has a locust, around the ring; a `hidden` `>` of the very next word does
/// not count. The search gives up past an offset of `reach`, and is made only where `wanted` is nonzero.
template <Side Toward, bool OneWord, class Pointer, class W>
RINGMARCH_INLINE NearestWord<W> nearest_word(const Ring<OneWord>& ring, const Place& place, Pointer track, W wanted,
                                             int reach, W hidden = W(0)) {
    constexpr bool ahead = Toward == Side::ahead;
    int index = ahead ? place.ahead : place.behind;
    int offset = (ahead ? place.top : place.behind_top) + 1;
    NearestWord<W> found{track[index].cw & ~hidden, track[index].ccw, W(static_cast<Word>(offset))};
    if constexpr (!OneWord) {
        RINGMARCH_ROLLED
        while (offset <= reach) {
            const auto missing = both(is_nonzero(wanted), is_zero(found.cw | found.ccw));
            if (!any(missing)) break;
            const Place passed = ring.place(index);
            index = ahead ? passed.ahead : passed.behind;
            offset += (ahead ? passed.top : passed.behind_top) + 1;
            found = {select(missing, W(track[index].cw), found.cw), select(missing, W(track[index].ccw), found.ccw),
                     select(missing, W(static_cast<Word>(offset)), found.offset)};
        }
    }
    return found;
}

}  // namespace ringmarch::detail
