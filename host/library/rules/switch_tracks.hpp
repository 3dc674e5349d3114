#pragma once

/// The vertical phase, for one word: `take_aim`, then `settle_arrivals` once the tracks on both sides have
/// aimed, then `switch_tracks` once they have settled. Past the outer tracks, everything is zero.
///
/// One word of coins serves the first two: a mover's cell is occupied, and a contested cell is empty.
///
/// Each engine walks over the words in the way that suits its memory: a CPU in `engines/cpu/step/`, a block of threads
/// in `cuda/block/team_switch.cuh`, and a lone thread in `cuda/packed/thread_step.cuh`.

#include "rules/slot.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// The locust of a word that has `rank` others below it: `.>.>>` and rank 1 give `00010`. A binary search takes as long
/// in every lane.
template <class W>
RINGMARCH_INLINE W cell_of_rank(W occupied, W rank) {
    W above(top_bit);  // How many cells lie above the one sought, at most.
    for (Word half = word_bits / 2; half > 0; half /= 2) {
        const W further = above - W(half);
        above = select(less(rank, count_cells(shift_up(occupied, further + W(1)))), above, further);
    }
    return shift_down(W(Word{1} << top_bit), above);
}

/// Marks the erratic locusts of the step that `event` falls in. Returns the next step's event.
template <class Pointer>
RINGMARCH_INLINE ErraticEvent mark_rare_erratic(const Plan& plan, Pointer arena, std::uint64_t trial, Word locusts,
                                                ErraticEvent event) {
    const std::uint64_t step = event.step;
    Word passed = 0;
    for (Pointer slot = arena; event.step == step;) {
        const Word occupied = slot[0].cw | slot[0].ccw;
        const Word count = count_cells(occupied);
        if (event.rank >= passed + count) {
            passed += count;
            ++slot;
            continue;
        }
        slot[0].erratic |= cell_of_rank(occupied, event.rank - passed);
        event = next_erratic(plan.gaps, plan.key, trial, locusts, {step, event.rank + 1});
    }
    return event;
}

/// Which kinds of switch a point has. As constants, they leave the other kind's work out of the code.
struct SwitchKinds {
    bool erratic;
    bool rational;
};

/// Calls `visit` with the kinds as a constant, as in `visit.template operator()<kinds>()`, unless there is none.
template <class Visit>
RINGMARCH_INLINE void with_constant_kinds(SwitchKinds kinds, const Visit& visit) {
    if (kinds.erratic && kinds.rational) {
        visit.template operator()<SwitchKinds{true, true}>();
    } else if (kinds.erratic) {
        visit.template operator()<SwitchKinds{true, false}>();
    } else if (kinds.rational) {
        visit.template operator()<SwitchKinds{false, true}>();
    }
}

/// The cells of a word that a neighbour may enter.
template <class W>
struct Openings {
    W free;
    W safe_cw;
    W safe_ccw;
};

template <class W>
RINGMARCH_INLINE Openings<W> openings_of(const Slot<W>& slot, SwitchKinds kinds) {
    return {~(slot.cw | slot.ccw), kinds.rational ? slot.safe_cw : W(0), kinds.rational ? slot.safe_ccw : W(0)};
}

/// All ones if the word's track is empty: nowhere else is a cell safe for both headings.
template <class W>
RINGMARCH_INLINE W bare_track(const Openings<W>& openings) {
    return openings.safe_cw & openings.safe_ccw;
}

/// The locusts of a word that aim one way. The other two planes count only on those cells.
template <class W>
struct Movers {
    W cells;
    W cw;
    W rational;
};

template <class W>
struct Aims {
    Movers<W> up;
    Movers<W> down;
};

/// Each mover picks a cell; with two to pick from, a coin of 1 sends it up.
template <class W>
RINGMARCH_INLINE Aims<W> take_aim(const Slot<W>& here, const Openings<W>& below, const Openings<W>& above, W coins,
                                  SwitchKinds kinds) {
    const W erratic = kinds.erratic ? here.erratic : W(0);
    const W rational = kinds.rational ? here.threatened & ~erratic : W(0);
    const auto can_enter = [&](const Openings<W>& other) RINGMARCH_LAMBDA {
        return (erratic & other.free) | (rational & pick(here.cw, other.safe_cw, other.safe_ccw));
    };
    const W can_sink = can_enter(below);
    const W up = can_enter(above) & (coins | ~can_sink);
    return {{up, here.cw, rational}, {can_sink & ~up, here.cw, rational}};
}

/// The rational movers that aim at a word, by heading. If a whole track's have both and it is empty, they are barred.
template <class W>
RINGMARCH_INLINE Cells<W> rational_newcomers(const Movers<W>& rising, const Movers<W>& sinking) {
    const W from_below = rising.cells & rising.rational;
    const W from_above = sinking.cells & sinking.rational;
    return {(from_below & rising.cw) | (from_above & sinking.cw),
            (from_below & ~rising.cw) | (from_above & ~sinking.cw)};
}

template <class W>
RINGMARCH_INLINE W barred_by(const Cells<W>& newcomers, W bare) {
    return where(is_nonzero(smaller(newcomers.cw, newcomers.ccw)), bare);
}

template <class W>
RINGMARCH_INLINE W unbarred(const Movers<W>& movers, W barred) {
    return movers.cells & ~(barred & movers.rational);
}

/// The movers that do enter a word.
template <class W>
struct Arrivals {
    W rising;
    W sinking;
    W cw;  ///< Counts only on those cells.
};

/// Holds rational movers back where `barred` is set. Of two for one cell, a coin of 1 picks the one from below.
template <class W>
RINGMARCH_INLINE Arrivals<W> settle_arrivals(const Movers<W>& rising, const Movers<W>& sinking, W barred, W coins) {
    const W from_above = unbarred(sinking, barred);
    const W from_below = unbarred(rising, barred) & (coins | ~from_above);
    return {from_below, from_above & ~from_below, pick(from_below, rising.cw, sinking.cw)};
}

/// `leaving` are those of the word's locusts that arrive above or below.
template <class W>
RINGMARCH_INLINE void switch_tracks(Slot<W>& here, W leaving, const Arrivals<W>& arrivals) {
    const W arriving = arrivals.rising | arrivals.sinking;
    const W cw = pick(arriving, arrivals.cw, here.cw & ~leaving);
    const W ccw = pick(arriving, ~arrivals.cw, here.ccw & ~leaving);
    here.cw = cw;
    here.ccw = ccw;
}

}  // namespace ringmarch::detail
