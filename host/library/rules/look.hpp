#pragma once

/// Finds threatened locusts and safe cells, both on the state after the march.
///
/// The model judges "threatened" before the march. Locusts keep their order on a track, so that is the
/// same as facing an opposite front afterwards, where neither of the two has just turned. One look along
/// the track then serves both questions.

#include "rules/slot.hpp"

namespace ringmarch::detail {

/// What the words ahead see of a word's highest locust, in bit 0. The plane that holds it is the larger number.
template <class W>
RINGMARCH_INLINE Oncoming<W> seen_from_ahead(const Marched<W>& word) {
    const W steady = word.cw & ~word.turned;
    return {where(less(word.ccw, word.cw), W(1)), where(less(word.ccw | word.turned, steady), W(1))};
}

/// The cell of a word's lowest locust, if that heads counterclockwise.
template <class W>
RINGMARCH_INLINE W lowest_if_ccw(const Marched<W>& word) {
    return word.ccw & ~((word.cw | word.ccw) - W(1));
}

/// What the words behind see of a word's lowest locust, in bit 31.
template <class W>
RINGMARCH_INLINE Oncoming<W> seen_from_behind(const Marched<W>& word) {
    const W lowest_ccw = lowest_if_ccw(word);
    const W top = W(Word{1} << top_bit);
    return {top & (W(0) - lowest_ccw), top & (W(0) - (lowest_ccw & ~word.turned))};
}

/// The cells whose nearest locust behind is one of `locusts`: `>..<.` gives `01110`.
/// The addition's carry runs through the empty cells and stops on the next locust.
template <class W>
RINGMARCH_INLINE W reach_ahead(W locusts, W empty, W carry) {
    return (empty + locusts + locusts + carry) ^ empty;
}

/// The cells whose nearest locust ahead is one of `locusts`: `.>..<` gives `01110`.
template <class W>
RINGMARCH_INLINE W reach_behind(W locusts, W empty, W carry) {
    if constexpr (requires { reversed(empty); }) {
        return reversed(reach_ahead(reversed(locusts), reversed(empty), carry >> top_bit));
    } else {
        // Carries only run upward, so the reach doubles instead.
        W reached = (locusts >> 1) | carry;
        W open = empty >> 1;
        RINGMARCH_UNROLLED
        for (int distance = 1; distance < word_bits; distance *= 2) {
            reached = reached | (open & (reached >> distance));
            open = open & (open >> distance);
        }
        return reached;
    }
}

/// The view behind from every cell of a word. `carry` is that from its first cell.
template <class W>
RINGMARCH_INLINE Oncoming<W> view_behind(const Marched<W>& word, const Oncoming<W>& carry) {
    const W empty = ~(word.cw | word.ccw);
    return {reach_ahead(word.cw, empty, carry.now), reach_ahead(word.cw & ~word.turned, empty, carry.steadily)};
}

/// The view ahead from every cell of a word. `carry` is that from its last cell.
template <class W>
RINGMARCH_INLINE Oncoming<W> view_ahead(const Marched<W>& word, const Oncoming<W>& carry) {
    const W empty = ~(word.cw | word.ccw);
    return {reach_behind(word.ccw, empty, carry.now), reach_behind(word.ccw & ~word.turned, empty, carry.steadily)};
}

template <class W>
struct Outlook {
    W threatened;
    W safe_cw;
    W safe_ccw;
};

/// `pointed_at` are the cells in front of a locust, by its heading. `bare` is all ones on an empty track.
template <class W>
RINGMARCH_INLINE Outlook<W> outlook_of(const Marched<W>& word, const Oncoming<W>& behind, const Oncoming<W>& ahead,
                                       const Cells<W>& pointed_at, W bare) {
    const W empty = ~(word.cw | word.ccw);
    return {(word.cw & ~word.turned & ahead.steadily) | (word.ccw & ~word.turned & behind.steadily),
            bare | (empty & behind.now & ~ahead.now & ~pointed_at.cw),    // >.*>
            bare | (empty & ~behind.now & ahead.now & ~pointed_at.ccw)};  // <*.<
}

// The same for one word of a track of slots. Each returns the `carry` of the next word in its direction.

template <class W>
RINGMARCH_INLINE Oncoming<W> look_behind(const Slot<W>& here, TrackScratch<W>& own, const Oncoming<W>& carry) {
    const W empty = ~(here.cw | here.ccw);
    const W steady = here.cw & ~own.turned;
    const Oncoming<W> seen = view_behind<W>({here.cw, here.ccw, own.turned}, carry);
    own.behind = seen;
    return {(here.cw | (empty & seen.now)) >> top_bit, (steady | (empty & seen.steadily)) >> top_bit};
}

/// After `look_behind`. It marks the threatened and the safe.
template <class W>
RINGMARCH_INLINE Oncoming<W> look_ahead(const Place& place, Slot<W>* track, const TrackScratch<W>& own,
                                        const Oncoming<W>& carry, W bare) {
    Slot<W>& here = track[place.index];
    const Marched<W> word{here.cw, here.ccw, own.turned};
    const W empty = ~(here.cw | here.ccw);
    const W steady = here.ccw & ~own.turned;
    const Oncoming<W> ahead = view_ahead(word, carry);
    const Cells<W> pointed_at{from_behind(place, here.cw, track[place.behind].cw),
                              from_ahead(place, here.ccw, track[place.ahead].ccw)};
    const Oncoming<W> next{(here.ccw | (empty & ahead.now)) << top_bit, (steady | (empty & ahead.steadily)) << top_bit};
    const Outlook<W> outlook = outlook_of(word, own.behind, ahead, pointed_at, bare);
    here.threatened = outlook.threatened;
    here.safe_cw = outlook.safe_cw;
    here.safe_ccw = outlook.safe_ccw;
    return next;
}

}  // namespace ringmarch::detail
