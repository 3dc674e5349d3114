#pragma once

#include "rules/shape.hpp"
#include "stream/chance.hpp"
#include "stream/erratic_gaps.hpp"

namespace ringmarch::detail {

enum class StartLaw : std::uint8_t { density, locusts, fixed };

RINGMARCH_INLINE int march_coin_words(const Shape& shape) { return (shape.words + 1) >> 1; }

/// Where each part begins among a step's random words. March coins come first, and then the switch coins.
struct alignas(16) StepWords {
    int switch_coins;
    int stall_heads;
    int erratic_heads;
    int willing_heads;
    int calls;
};

/// How the weights of the controls are scaled down to fit a word.
struct ControlScales {
    int height_shift;
    int count_shift;
};

struct ConflictRules {
    bool biased;
    bool backing;
    ConflictChance clockwise_chance;
    ConflictChance backing_chance;
};

/// What a point adds to the paper's model.
struct Variants {
    bool any;  ///< Steps or the stopping rule differ. A leaning start alone needs no other kernel.

    bool unfair;  ///< Conflicts have a bias or backing.
    bool reverses;
    bool counts_heads;  ///< The goal has a quorum, or names a heading.
    bool leaning_start;
    int sight;  ///< 0 if it limits nothing.

    Cells<Word> wanted;     ///< All ones for each heading that can meet the goal.
    std::uint64_t dissent;  ///< The share of the locusts that a quorum can do without, times 2^64.

    ConflictRules conflicts;
    int reversal_heads;
    Chance reversal_chance;
    Chance start_clockwise_chance;
};

/// Which rules an engine is compiled with. The varied ones also run the paper's model.
enum class Rules : std::uint8_t { paper, varied };

/// A point and a seed, worked out into the integers that engines run on.
struct Plan {
    Shape shape;
    Key key;
    StepWords step_words;

    bool stalls;
    bool rational;      ///< Rational switches can happen.
    bool erratic;       ///< Erratic switches can happen.
    bool rare_erratic;  ///< They come from `gaps`, not from `erratic_chance`.
    bool darts;         ///< Some chance of a step throws them.
    bool jumps;         ///< Quiet steps can be jumped over.
    bool calm_steps;    ///< The CPU takes a shorter step where every track has one heading.

    bool global;          ///< The goal is any but the local one.
    bool always_locks;    ///< Stable tracks can never meet again.
    Word full_locusts;    ///< The number of locusts that leaves no cell empty.
    Word stripe_locusts;  ///< The number that can lock into stripes; all ones if none can.
    std::uint64_t max_steps;

    Chance stall_chance;
    Chance erratic_chance;
    Chance willing_chance;
    GapLaw gaps;

    StartLaw start;
    Word start_locusts;  ///< 0 for a density.
    Chance occupied_chance;
    /// For a density, the cumulative law of a track's second locust. For a fixed start, its words.
    const Word* start_table;
    Word start_table_size;

    bool controlled;  ///< Trials count their controls.
    ControlScales scales;

    bool observed;  ///< Trials count their events, and end only at `max_steps`.

    Variants variants;
};

template <GapBy By = GapBy::estimate>
RINGMARCH_INLINE ErraticEvent first_erratic(const Plan& plan, std::uint64_t trial, Word locusts) {
    return plan.rare_erratic ? next_erratic<By>(plan.gaps, plan.key, trial, locusts, {0, 0}) : ErraticEvent{no_step, 0};
}

// The random words of one step, and what each of them decides.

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
