#pragma once

/// The random words of one step, and what each of them decides.

#include "ringmarch/stream/plan.hpp"

namespace ringmarch::detail {

template <class W>
struct StepDraws {
    const Plan& plan;
    Moment<W> moment;
    W* words;  ///< Room for four words for each of `plan.step_words.calls`.

    template <int Calls = 1>
    RINGMARCH_INLINE void fill(int first_call) const {
        draw_run<Calls>(plan.key, moment, Purpose::step_words, static_cast<Word>(first_call), words + 4 * first_call);
    }

    RINGMARCH_INLINE void fill_all() const {
        const int calls = plan.step_words.calls;
        int call = 0;
        // One call is a chain of dependent multiplications; several together keep a vector unit busy.
        if constexpr (lane_count<W> >= 16) {
            for (; calls - call == 3 || calls - call > 4; call += 3) fill<3>(call);
        }
        if constexpr (lane_count<W> > 1) {
            for (; calls - call >= 2; call += 2) fill<2>(call);
        }
        for (; call < calls; ++call) fill(call);
    }

    /// Two cells side by side never both need a coin, so a pair of cells shares a bit, and a pair of words a draw.
    RINGMARCH_INLINE W march_coins(int word) const {
        const W pair = words[word >> 1];
        // A branch can cost a vector unit a quarter of its speed at q = 0, by where the linker places it.
        const W own = lane_count<W> > 1 ? pair >> (word & 1) : (word & 1) != 0 ? pair >> 1 : pair;
        const W coins = own & W(even_cells);
        return coins | (coins + coins);
    }

    /// Only for inner tracks: on the outer two, a mover has one way to go and a cell one way to be entered.
    RINGMARCH_INLINE W switch_coins(int word) const {
        return words[plan.step_words.switch_coins + word - plan.shape.track_words];
    }

    RINGMARCH_INLINE W stalled(int word) const {
        return marks(plan.stall_chance, plan.step_words.stall_heads, Purpose::stall_darts, word);
    }
    RINGMARCH_INLINE W erratic(int word) const {
        return marks(plan.erratic_chance, plan.step_words.erratic_heads, Purpose::erratic_darts, word);
    }
    RINGMARCH_INLINE W willing(int word) const {
        return marks(plan.willing_chance, plan.step_words.willing_heads, Purpose::willing_darts, word);
    }

    RINGMARCH_INLINE W marks(const Chance& chance, int heads, Purpose purpose, int word) const {
        int next = heads + word * chance.head_words;
        return mark_cells(chance, [&]() RINGMARCH_LAMBDA { return words[next++]; }, plan.key, moment, purpose, word);
    }
};

}  // namespace ringmarch::detail
