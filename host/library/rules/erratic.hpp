#pragma once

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

}  // namespace ringmarch::detail
