#pragma once

/// What the phases of a step hand to each other, for one word of the arena.

#include "rules/shape.hpp"

namespace ringmarch::detail {

/// The locusts of a word and what neighbouring tracks read of it. An odd number of fields keeps the
/// threads of a warp on different banks of shared memory.
template <class W>
struct Slot {
    W cw;
    W ccw;
    W erratic;
    W threatened;  ///< And willing to switch.
    W safe_cw;
    W safe_ccw;
    W spare;  ///< For a value that one pass over a track leaves for the next.
};

template <class W>
RINGMARCH_INLINE Slot<W> slot_of(const Cells<W>& cells) {
    return {cells.cw, cells.ccw, W(0), W(0), W(0), W(0), W(0)};
}

/// Whether the nearest locust on one side heads toward here, and whether it also did before the march.
template <class W>
struct Oncoming {
    W now;
    W steadily;
};

template <class W>
struct Claims {
    W entering_cw;
    W entering_ccw;
    W won;   ///< The `<` of each conflict that ends clockwise.
    W lost;  ///< The `<` of each conflict that ends counterclockwise.
};

template <class W>
struct Marched {
    W cw;
    W ccw;
    W turned;  ///< Locusts whose heading this march changed.
};

/// What only a word's own track reads.
template <class W>
struct TrackScratch : Claims<W> {
    W stalled;
    W turned;
    Oncoming<W> behind;
    W odd_padding;
};

}  // namespace ringmarch::detail
