#pragma once

/// Adds the variants to a layout that keeps its cells in memory. Each is a pass of its own around the layout's step, so
/// a point pays only for those that it has.

#include "kernels.hpp"
#include "packed/darts.cuh"
#include "rules/conflicts.hpp"
#include "rules/reversal.hpp"
#include "rules/sight.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

template <class Layout>
class Varied : public Layout {
  public:
    static constexpr Rules rules = Rules::varied;

    /// Allows 128 registers.
    static constexpr unsigned fewest_resident_blocks(bool /*counts*/) { return 8; }
    RINGMARCH_INLINE static int arena_words(const Shape& shape) { return Layout::arena_words(shape) + shape.words; }

    __device__ Varied(const Shape& shape, Word* memory)
        : Layout(shape, memory), ring_{shape}, in_sight_(memory + Layout::arena_words(shape)) {}

    [[nodiscard]] __device__ __forceinline__ Census<Word> census(const Variants& variants) {
        Census<Word> all = variants.reverses ? take_census(ring_, this->cells()) : Layout::census(variants);
        if (variants.counts_heads) all.clockwise = count_clockwise(ring_.shape.words, this->cells());
        return all;
    }

    template <class Counter>
    __device__ __forceinline__ void step(const StepDraws<Word>& draws, std::uint64_t trial, TrialState& state,
                                         Counter& counter) {
        const Variants& variants = draws.plan.variants;
        if (variants.unfair) decide_conflicts(draws);
        const int sight = variants.sight;
        if (sight > 0) {
            each_place([&](const Place& place, auto track, int word)
                           RINGMARCH_LAMBDA { in_sight_[word] = cells_in_sight(ring_, place, track, sight); });
        }
        Layout::step(draws, trial, state, counter, sight > 0 ? in_sight_ : nullptr);
        if (variants.reverses) turn_some_round(draws);
    }

  private:
    template <class Visit>
    __device__ __forceinline__ void each_place(const Visit& visit) {
        RINGMARCH_ROLLED
        for (int first = 0; first < ring_.shape.words; first += ring_.size()) {
            RINGMARCH_ROLLED
            for (int index = 0; index < ring_.size(); ++index)
                visit(ring_.place(index), this->cells() + first, first + index);
        }
    }

    __device__ __forceinline__ void decide_conflicts(const StepDraws<Word>& draws) {
        const ConflictRules conflict_rules = draws.plan.variants.conflicts;  // Loaded once.
        each_place([&](const Place& place, auto track, int word) RINGMARCH_LAMBDA {
            const Word conflicts = conflicts_in(place, track);
            if (conflicts == 0) return;
            const auto marks = [&](const ConflictChance& chance)
                                   RINGMARCH_LAMBDA { return draws.conflict_marks(chance, conflicts, word); };
            Word& draw = draws.words[word >> 1];
            draw = with_verdicts(draw, word & 1, verdicts_on(conflict_rules, ring_, place, track, conflicts, marks));
        });
    }

    __device__ __forceinline__ void turn_some_round(const StepDraws<Word>& draws) {
        const Chance& chance = draws.plan.variants.reversal_chance;
        const Darts darts(chance);
        const bool throws = chance.has_darts();
        const int heads = draws.plan.variants.reversal_heads;
        const int head_words = chance.head_words;
        RINGMARCH_ROLLED
        for (int word = 0; word < ring_.shape.words; ++word) {
            if (throws) darts.mark(draws, heads, Purpose::reversal_darts, word);
            auto& here = this->cells()[word];
            const Cells<Word> turned = turned_round({here.cw, here.ccw}, draws.words[heads + word * head_words]);
            here.cw = turned.cw;
            here.ccw = turned.ccw;
        }
    }

    Ring<Layout::one_word> ring_;
    Word* in_sight_;
};

}  // namespace ringmarch::detail
