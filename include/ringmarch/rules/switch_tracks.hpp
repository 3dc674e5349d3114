#pragma once

/// The vertical phase, in three passes: `take_aim`, `settle_arrivals`, `switch_tracks`. Each must be done
/// for a word and the words above and below it before the next starts there.
///
/// One word of coins serves the first two: a mover's cell is occupied, and a contested cell is empty.

#include "ringmarch/rules/shape.hpp"
#include "ringmarch/rules/slot.hpp"

namespace ringmarch::detail {

/// A word and its neighbours on the tracks y - 1 (below) and y + 1 (above).
template <class W>
struct Column {
    Slot<W>* slot;
    int stride;
    bool has_below;
    bool has_above;

    RINGMARCH_INLINE Slot<W>& here() const { return *slot; }
    RINGMARCH_INLINE Slot<W>& below() const { return slot[-stride]; }
    RINGMARCH_INLINE Slot<W>& above() const { return slot[stride]; }
    RINGMARCH_INLINE W rising() const { return has_below ? below().up : W(0); }
    RINGMARCH_INLINE W sinking() const { return has_above ? above().down : W(0); }
};

/// Each mover picks a cell; with two to pick from, a coin of 1 sends it up.
template <class W>
RINGMARCH_INLINE void take_aim(const Column<W>& column, W coins, bool erratic, bool rational) {
    Slot<W>& here = column.here();
    const W wanderers = erratic ? here.erratic : W(0);
    const W dodgers = rational ? here.threatened & ~wanderers : W(0);
    const auto open_on = [&](const Slot<W>& other) RINGMARCH_LAMBDA {
        W open = W(0);
        if (erratic) open = wanderers & ~(other.cw | other.ccw);
        if (rational) open = open | (dodgers & ((here.cw & other.safe_cw) | (~here.cw & other.safe_ccw)));
        return open;
    };
    const W can_rise = column.has_above ? open_on(column.above()) : W(0);
    const W can_sink = column.has_below ? open_on(column.below()) : W(0);
    const W up = can_rise & (coins | ~can_sink);
    here.up = up;
    here.down = can_sink & ~up;
    here.threatened = dodgers;
}

/// All ones if the word's track is empty: nowhere else is a cell safe for both headings.
template <class W>
RINGMARCH_INLINE W bare_track(const Slot<W>& slot) {
    return slot.safe_cw & slot.safe_ccw;
}

/// The rational movers that aim at this word, by heading.
template <class W>
RINGMARCH_INLINE Cells<W> rational_newcomers(const Column<W>& column) {
    Cells<W> newcomers{W(0), W(0)};
    const auto add = [&](const Slot<W>& from, W movers) RINGMARCH_LAMBDA {
        newcomers.cw = newcomers.cw | (movers & from.threatened & from.cw);
        newcomers.ccw = newcomers.ccw | (movers & from.threatened & from.ccw);
    };
    if (column.has_below) add(column.below(), column.rising());
    if (column.has_above) add(column.above(), column.sinking());
    return newcomers;
}

/// Holds back the rational movers that aim at this word, where `barred` is all ones: on an empty track
/// that rational movers of both headings aim at.
template <class W>
RINGMARCH_INLINE void bar_newcomers(const Column<W>& column, W barred) {
    if (column.has_below) column.below().up = column.rising() & ~(barred & column.below().threatened);
    if (column.has_above) column.above().down = column.sinking() & ~(barred & column.above().threatened);
}

/// Leaves one mover for each cell of this word; of two, a coin of 1 picks the one from below.
template <class W>
RINGMARCH_INLINE void settle_arrivals(const Column<W>& column, W coins) {
    W rising = column.rising();
    W sinking = column.sinking();
    if (column.has_below && column.has_above) {
        rising = rising & (coins | ~sinking);
        sinking = sinking & ~rising;
        column.below().up = rising;
        column.above().down = sinking;
    }
    column.here().arriving_cw = (column.has_below ? rising & column.below().cw : W(0)) |
                                (column.has_above ? sinking & column.above().cw : W(0));
}

template <class W>
RINGMARCH_INLINE void switch_tracks(const Column<W>& column) {
    Slot<W>& here = column.here();
    const W staying = ~(here.up | here.down);
    const W arriving_ccw = (column.rising() | column.sinking()) & ~here.arriving_cw;
    here.cw = (here.cw & staying) | here.arriving_cw;
    here.ccw = (here.ccw & staying) | arriving_ccw;
}

}  // namespace ringmarch::detail
