#pragma once

#include "ringmarch/rules/slot.hpp"
#include "ringmarch/stream/plan.hpp"

namespace ringmarch::detail {

/// Marks, in one lane, the erratic locusts of the step that `event` falls in. Returns the next step's event.
template <class W>
RINGMARCH_INLINE ErraticEvent mark_rare_erratic(const Plan& plan, Slot<W>* arena, int index, std::uint64_t trial,
                                                Word locusts, ErraticEvent event) {
    const std::uint64_t step = event.step;
    Word passed = 0;
    for (Slot<W>* slot = arena; event.step == step;) {
        Word occupied = lane(slot->cw, index) | lane(slot->ccw, index);
        const Word count = count_cells(occupied);
        if (event.rank >= passed + count) {
            passed += count;
            ++slot;
            continue;
        }
        for (Word rank = passed; rank < event.rank; ++rank) occupied &= occupied - 1;
        set_lane(slot->erratic, index, lane(slot->erratic, index) | (occupied & (0 - occupied)));
        event = next_erratic(plan.gaps, plan.key, trial, locusts, {step, event.rank + 1});
    }
    return event;
}

}  // namespace ringmarch::detail
