#pragma once

/// The horizontal phase. All cells of a track must be claimed before it marches.

#include "rules/slot.hpp"

namespace ringmarch::detail {

/// Settles who enters each empty cell and who wins each conflict. The coin lies on the cell that the `>`
/// aims at, the middle of `>.<` or the right of `><`, and 1 favours the `>`.
/// `cw_behind` are the cells with a `>` behind them. Stalled locusts do not aim.
template <class W>
RINGMARCH_INLINE Claims<W> claims_of(W cells, const Cells<W>& here, W cw_behind, W aimed_cw, W aimed_ccw, W coins) {
    const W empty = cells & ~(here.cw | here.ccw);
    const W conflicts = cw_behind & here.ccw;
    const W entering_cw = empty & aimed_cw & (coins | ~aimed_ccw);
    return {entering_cw, empty & aimed_ccw & ~entering_cw, conflicts & coins, conflicts & ~coins};
}

/// Moves the locusts that won a cell and turns those that lost a conflict.
/// `left` are the cells that those came from, and `lost_ahead` the cells behind a lost conflict's `<`.
template <class W>
RINGMARCH_INLINE Marched<W> marched_by(const Cells<W>& here, const Claims<W>& claims, const Cells<W>& left,
                                       W lost_ahead) {
    const W turned = claims.won | (here.cw & lost_ahead);
    return {((here.cw & ~left.cw) | claims.entering_cw) ^ turned,
            ((here.ccw & ~left.ccw) | claims.entering_ccw) ^ turned, turned};
}

// The same for one word of a track of slots.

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
    static_cast<Claims<W>&>(scratch[place.index]) =
        claims_of(W(place.cells), {here.cw, here.ccw}, cw_behind, aimed_cw, aimed_ccw, coins);
}

template <class W>
RINGMARCH_INLINE void march(const Place& place, Slot<W>* track, TrackScratch<W>* scratch) {
    Slot<W>& here = track[place.index];
    TrackScratch<W>& own = scratch[place.index];
    const Cells<W> left{from_ahead(place, own.entering_cw, scratch[place.ahead].entering_cw),
                        from_behind(place, own.entering_ccw, scratch[place.behind].entering_ccw)};
    const Marched<W> word =
        marched_by<W>({here.cw, here.ccw}, own, left, from_ahead(place, own.lost, scratch[place.ahead].lost));
    here.cw = word.cw;
    here.ccw = word.ccw;
    own.turned = word.turned;
}

}  // namespace ringmarch::detail
