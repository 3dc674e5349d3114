#pragma once

/// The random words of one step, and what each of them decides.

#include "stream/plan.hpp"

namespace ringmarch::detail {

/// Two cells side by side never both need a march coin, so they share an even bit. That leaves the odd bits of a
/// draw to the next word.
template <class W>
RINGMARCH_INLINE W shared_coins(W draw) {
    const W coins = draw & W(even_cells);
    return coins | (coins + coins);
}

template <class W>
struct StepDraws {
    const Plan& plan;
    Moment<W> moment;
    W* words;  ///< Room for four words for each of `plan.step_words.calls`.

    RINGMARCH_INLINE void fill(int call) const {
        W* to = words + 4 * call;
        for (const W word : draw(plan.key, moment, Purpose::step_words, static_cast<Word>(call))) *to++ = word;
    }

    RINGMARCH_INLINE void fill_all() const {
        for (int call = 0; call < plan.step_words.calls; ++call) fill(call);
    }

    RINGMARCH_INLINE W march_coins(int word) const {
        const W pair = words[word >> 1];
        return shared_coins((word & 1) != 0 ? pair >> 1 : pair);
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

    RINGMARCH_INLINE W reversing(int word) const {
        return marks(plan.variants.reversal_chance, plan.variants.reversal_heads, Purpose::reversal_darts, word);
    }

    /// For a single trial.
    RINGMARCH_INLINE Word conflict_marks(const ConflictChance& chance, Word conflicts, int word) const {
        if (!chance.draws) return chance.certain;
        const Word head = words[chance.heads + word];
        const HeadMarks<Word> by_head = marks_by_head(chance, conflicts, head);
        return by_head.marked | marks_of_open(chance, plan.key, moment, word, conflicts, by_head.open, head);
    }

    RINGMARCH_INLINE W marks(const Chance& chance, int heads, Purpose purpose, int word) const {
        int next = heads + word * chance.head_words;
        return mark_cells(chance, [&]() RINGMARCH_LAMBDA { return words[next++]; }, plan.key, moment, purpose, word);
    }
};

}  // namespace ringmarch::detail
