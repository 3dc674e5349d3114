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

/// The same for one rank, by halving the word five times. It has no loop, so all lanes take equally long.
template <class W>
RINGMARCH_INLINE W cell_of_rank(W occupied, W rank) {
    // The locusts in every 2, 4, 8 and 16 cells.
    const W twos = occupied - ((occupied >> 1) & W(even_cells));
    const W fours = (twos & W(0x33333333)) + ((twos >> 2) & W(0x33333333));
    const W eights = (fours + (fours >> 4)) & W(0x0F0F0F0F);
    const W sixteens = eights + (eights >> 8);
    W position(0);
    W wanted = rank + W(1);
    const auto halve = [&](const W& counts, Word half) RINGMARCH_LAMBDA {
        const W in_lower_half = shift_down(counts, position) & W(2 * half - 1);
        const W is_above = shift_signed(in_lower_half - wanted, top_bit);
        wanted = wanted - (is_above & in_lower_half);
        position = position | (is_above & W(half));
    };
    halve(sixteens, 16);
    halve(eights, 8);
    halve(fours, 4);
    halve(twos, 2);
    halve(occupied, 1);
    return shift_up(W(1), position);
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
