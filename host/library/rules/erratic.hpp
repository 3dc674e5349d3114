#pragma once

#include "rules/slot.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// The locusts of a word whose ranks are set in `ranks`: `.>.>>` and ranks 0 and 2 give `01001`.
RINGMARCH_INLINE Word cells_of_ranks(Word occupied, Word ranks) {
    Word cells = 0;
    RINGMARCH_ROLLED
    for (; ranks != 0; ranks >>= 1, occupied &= occupied - 1)
        cells |= where((ranks & 1) != 0, occupied & (0 - occupied));
    return cells;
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
        slot[0].erratic |= cells_of_ranks(occupied, one_cell(event.rank - passed));
        event = next_erratic(plan.gaps, plan.key, trial, locusts, {step, event.rank + 1});
    }
    return event;
}

}  // namespace ringmarch::detail
