#pragma once

/// The horizontal phase. `claim_cells` must be done for a whole track before `march` starts on it.

#include "ringmarch/rules/shape.hpp"
#include "ringmarch/rules/slot.hpp"

namespace ringmarch::detail {

/// Settles who enters each empty cell and who wins each conflict. The coin lies on the cell that the `>`
/// aims at, the middle of `>.<` or the right of `><`, and 1 favours the `>`.
template <class W>
RINGMARCH_INLINE void claim_cells(const Place& place, const Slot<W>* track, TrackScratch<W>* scratch, W coins,
                                  bool stalls) {
    const Slot<W>& here = track[place.index];
    const W cw_behind = from_behind(place, here.cw, track[place.behind].cw);
    W aimed_cw = cw_behind;
    W aimed_ccw = from_ahead(place, here.ccw, track[place.ahead].ccw);
    if (stalls) {
        const W stalled = scratch[place.index].stalled;
        aimed_cw = aimed_cw & ~from_behind(place, stalled, scratch[place.behind].stalled);
        aimed_ccw = aimed_ccw & ~from_ahead(place, stalled, scratch[place.ahead].stalled);
    }
    const W empty = W(place.cells) & ~(here.cw | here.ccw);
    const W conflicts = cw_behind & here.ccw;
    const W entering_cw = empty & aimed_cw & (coins | ~aimed_ccw);

    TrackScratch<W>& out = scratch[place.index];
    out.entering_cw = entering_cw;
    out.entering_ccw = empty & aimed_ccw & ~entering_cw;
    out.won = conflicts & coins;
    out.lost = conflicts & ~coins;
}

/// Moves the locusts that won a cell and turns those that lost a conflict.
template <class W>
RINGMARCH_INLINE void march(const Place& place, Slot<W>* track, TrackScratch<W>* scratch) {
    Slot<W>& here = track[place.index];
    TrackScratch<W>& own = scratch[place.index];
    const W left_cw = from_ahead(place, own.entering_cw, scratch[place.ahead].entering_cw);
    const W left_ccw = from_behind(place, own.entering_ccw, scratch[place.behind].entering_ccw);
    const W turned_ccw = here.cw & from_ahead(place, own.lost, scratch[place.ahead].lost);
    const W turned = own.won | turned_ccw;

    const W cw = ((here.cw & ~left_cw) | own.entering_cw) ^ turned;
    const W ccw = ((here.ccw & ~left_ccw) | own.entering_ccw) ^ turned;
    here.cw = cw;
    here.ccw = ccw;
    own.turned = turned;
}

}  // namespace ringmarch::detail
