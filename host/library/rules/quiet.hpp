#pragma once

/// Jumping over quiet steps. With no stalls, a stable track on which nobody is blocked (`>.>..`) turns one
/// cell forward each step, and one with no two empty cells side by side (`>>.>.`) one cell backward. If all
/// tracks are like that, nothing else happens until a locust is erratic.

#include "rules/slot.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

template <class W>
struct Spacing {
    W blocked;  ///< Two locusts side by side.
    W roomy;    ///< Two empty cells side by side.
};

template <class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE Spacing<W> spacing_of(const Place& place, Pointer track) {
    const W occupied = track[place.index].cw | track[place.index].ccw;
    const W next = from_ahead(place, occupied, track[place.ahead].cw | track[place.ahead].ccw);
    return {occupied & next, W(place.cells) & ~(occupied | next)};
}

/// Nonzero if some track does more than turn.
template <bool OneWord, class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE W unsettled_tracks(const Ring<OneWord>& ring, Pointer arena) {
    W unsettled = W(0);
    for (Pointer track = arena; track != arena + ring.shape.words; track += ring.size()) {
        Spacing<W> all{W(0), W(0)};
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            const Spacing<W> spacing = spacing_of(place, track);
            all = {all.blocked | spacing.blocked, all.roomy | spacing.roomy};
        });
        unsettled = unsettled | smaller(all.blocked, all.roomy);
    }
    return unsettled;
}

/// The step that a quiet arena can jump to, up to `limit`.
RINGMARCH_INLINE std::uint64_t end_of_quiet(std::uint64_t limit, const ErraticEvent& next) {
    return next.step < limit ? next.step : limit;
}

/// The step before a stop is taken for real, so that its movers are counted like any others.
RINGMARCH_INLINE std::uint64_t last_jump_before(std::uint64_t stop) { return stop - 1; }

RINGMARCH_INLINE int turns_in(const Shape& shape, std::uint64_t steps) {
    return static_cast<int>(divide(steps, static_cast<Word>(shape.length)).remainder);
}

/// A track of one word, turned so that its cell `source` comes first. Bits past its end are arbitrary.
template <class W>
RINGMARCH_INLINE W rotated(const Shape& shape, W track, W source) {
    return shift_down(track, source) | shift_up(track + track, W(static_cast<Word>(shape.last_top)) - source);
}

/// Word `place` of a quiet track after `turns` steps. `occupied(index)` gives the track's words before them.
template <class Read>
RINGMARCH_INLINE Cells<Word> turned_word(const Shape& shape, const Place& place, int turns, bool clockwise,
                                         bool blocked, const Read& occupied) {
    int source = place.index * word_bits + (clockwise != blocked ? shape.length - turns : turns);
    if (source >= shape.length) source -= shape.length;
    Word word = 0;
    if (shape.track_words == 1) word = rotated<Word>(shape, occupied(0), static_cast<Word>(source));
    for (int filled = 0; shape.track_words > 1 && filled <= place.top;) {
        const int offset = source % word_bits;
        const int to_end = shape.length - source;
        const int taken = word_bits - offset < to_end ? word_bits - offset : to_end;
        word |= occupied(source / word_bits) >> offset << filled;
        filled += taken;
        source = taken == to_end ? 0 : source + taken;
    }
    word &= place.cells;
    return {where(clockwise, word), where(!clockwise, word)};
}

/// Advances one quiet arena by `steps`.
template <bool OneWord, class Pointer>
RINGMARCH_INLINE void jump_arena(const Ring<OneWord>& ring, Pointer arena, std::uint64_t steps) {
    const Shape& shape = ring.shape;
    const int turns = turns_in(shape, steps);
    for (Pointer track = arena; track != arena + shape.words; track += ring.size()) {
        Word cw = 0;
        Word blocked = 0;
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            auto&& slot = track[place.index];
            cw |= slot.cw;
            blocked |= spacing_of(place, track).blocked;
            slot.spare = slot.cw | slot.ccw;
        });
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            const Cells<Word> turned = turned_word(shape, place, turns, cw != 0, blocked != 0,
                                                   [&](int word) RINGMARCH_LAMBDA { return track[word].spare; });
            track[place.index].cw = turned.cw;
            track[place.index].ccw = turned.ccw;
        });
    }
}

}  // namespace ringmarch::detail
