#pragma once

/// Adds the passes of `rules/variants.hpp` to a layout that keeps its cells in memory.

#include "kernels.hpp"
#include "marked_draws.cuh"
#include "rules/stopping.hpp"
#include "rules/variants.hpp"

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
        const Walker walker{*this, draws};
        vary_march(variants, walker);
        Layout::step(draws, trial, state, counter, variants.sight > 0 ? in_sight_ : nullptr);
        if (variants.reverses) turn_some_round(walker);
    }

  private:
    struct Walker {
        Varied& arena;
        const StepDraws<Word>& draws;

        template <class Visit>
        __device__ __forceinline__ void each_place(const Visit& visit) const {
            const Ring<Layout::one_word>& ring = arena.ring_;
            RINGMARCH_ROLLED
            for (int first = 0; first < ring.shape.words; first += ring.size()) {
                RINGMARCH_ROLLED
                for (int index = 0; index < ring.size(); ++index)
                    visit(ring, ring.place(index), arena.cells() + first, first + index);
            }
        }
        [[nodiscard]] __device__ __forceinline__ Word conflict_marks(int word, const ConflictChance& chance,
                                                                     Word conflicts) const {
            return draws.conflict_marks(chance, conflicts, word);
        }
        __device__ __forceinline__ void set_verdicts(int word, const Verdicts<Word>& verdicts) const {
            draws.words[word >> 1] = with_verdicts(draws.words[word >> 1], word & 1, verdicts);
        }
        __device__ __forceinline__ void set_in_sight(int word, Word cells) const { arena.in_sight_[word] = cells; }

        template <class Change>
        __device__ __forceinline__ void change_cells(const Change& change) const {
            const Chance& chance = draws.plan.variants.reversal_chance;
            const Darts darts(chance);
            const bool throws = chance.has_darts();
            const int heads = draws.plan.variants.reversal_heads;
            const int head_words = chance.head_words;
            RINGMARCH_ROLLED
            for (int word = 0; word < arena.ring_.shape.words; ++word) {
                if (throws) darts.mark(draws, heads, Purpose::reversal_darts, word);
                auto& here = arena.cells()[word];
                const Cells<Word> changed =
                    change(Cells<Word>{here.cw, here.ccw}, draws.words[heads + word * head_words]);
                here.cw = changed.cw;
                here.ccw = changed.ccw;
            }
        }
    };

    Ring<Layout::one_word> ring_;
    Word* in_sight_;
};

}  // namespace ringmarch::detail
