#pragma once

/// Finds threatened locusts and safe cells, both on the state after the march.
///
/// The model judges "threatened" before the march. Locusts keep their order on a track, so that is the
/// same as facing an opposite front afterwards, where neither of the two has just turned. One look along
/// the track then serves both questions.

#include "ringmarch/rules/shape.hpp"
#include "ringmarch/rules/slot.hpp"

namespace ringmarch::detail {

template <class W>
struct Marched {
    W cw;
    W ccw;
    W turned;
};

/// What the words ahead see of a word's highest locust, in bit 0. The plane that holds it is the larger number.
template <class W>
RINGMARCH_INLINE Oncoming<W> seen_from_ahead(const Marched<W>& word) {
    const W steady = word.cw & ~word.turned;
    return {where(less(word.ccw, word.cw), W(1)), where(less(word.ccw | word.turned, steady), W(1))};
}

/// What the words behind see of a word's lowest locust, in bit 31.
template <class W>
RINGMARCH_INLINE Oncoming<W> seen_from_behind(const Marched<W>& word) {
    const W occupied = word.cw | word.ccw;
    const W lowest_ccw = word.ccw & ~(occupied - W(1));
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
#ifdef RINGMARCH_DEVICE_CODE
    return __brev(reach_ahead(__brev(locusts), __brev(empty), carry >> top_bit));
#else
    // Carries only run upward, and vector units reverse bits slowly, so the reach doubles instead.
    W reached = (locusts >> 1) | carry;
    W open = empty >> 1;
    RINGMARCH_UNROLLED
    for (int distance = 1; distance < word_bits; distance *= 2) {
        reached = reached | (open & (reached >> distance));
        open = open & (open >> distance);
    }
    return reached;
#endif
}

/// Looks behind from every cell of a word. `carry` is the view from its first cell; returns the next word's.
template <class W>
RINGMARCH_INLINE Oncoming<W> look_behind(const Slot<W>& here, TrackScratch<W>& own, const Oncoming<W>& carry) {
    const W empty = ~(here.cw | here.ccw);
    const W steady = here.cw & ~own.turned;
    const Oncoming<W> seen{reach_ahead(here.cw, empty, carry.now), reach_ahead(steady, empty, carry.steadily)};
    own.behind = seen;
    return {(here.cw | (empty & seen.now)) >> top_bit, (steady | (empty & seen.steadily)) >> top_bit};
}

/// Looks ahead from every cell of a word, after `look_behind`, and marks the threatened and the safe.
/// `carry` is the view from its last cell; returns the previous word's. `bare` is all ones on an empty track.
template <class W>
RINGMARCH_INLINE Oncoming<W> look_ahead(const Place& place, Slot<W>* track, const TrackScratch<W>& own,
                                        const Oncoming<W>& carry, W bare) {
    Slot<W>& here = track[place.index];
    const W empty = ~(here.cw | here.ccw);
    const W steady = here.ccw & ~own.turned;
    const Oncoming<W> ahead{reach_behind(here.ccw, empty, carry.now), reach_behind(steady, empty, carry.steadily)};
    const W pointed_at_by_cw = from_behind(place, here.cw, track[place.behind].cw);
    const W pointed_at_by_ccw = from_ahead(place, here.ccw, track[place.ahead].ccw);
    const Oncoming<W> next{(here.ccw | (empty & ahead.now)) << top_bit, (steady | (empty & ahead.steadily)) << top_bit};

    here.threatened = (here.cw & ~own.turned & ahead.steadily) | (steady & own.behind.steadily);
    here.safe_cw = bare | (empty & own.behind.now & ~ahead.now & ~pointed_at_by_cw);    // >.*>
    here.safe_ccw = bare | (empty & ~own.behind.now & ahead.now & ~pointed_at_by_ccw);  // <*.<
    return next;
}

}  // namespace ringmarch::detail
