#pragma once

/// A step's random words with all darts thrown beforehand, each word's marks in the place of its head. The phases
/// of a step then hold none of the throwing, which is long and needs many registers.

#include "device_platform.cuh"
#include "stream/plan.hpp"

namespace ringmarch::detail {

class MarkedDraws {
  public:
    __device__ MarkedDraws(const StepDraws<Word>& draws, const Shape& shape) : draws_(draws), shape_(shape) {}

    /// Calls `mark_words(chance, heads, purpose)` for each chance with darts, which must mark every word.
    template <Rules Compiled, class Throw>
    __device__ __forceinline__ static void throw_all(const Plan& plan, const Throw& mark_words) {
        const auto throw_with = [&](const Chance& chance, int heads, Purpose purpose) RINGMARCH_LAMBDA {
            if (chance.has_darts()) mark_words(chance, heads, purpose);
        };
        if constexpr (Compiled == Rules::varied) {
            throw_with(plan.variants.reversal_chance, plan.variants.reversal_heads, Purpose::reversal_darts);
        } else if (plan.erratic_chance.head_words == 1 && !plan.stalls && plan.willing_chance.head_words == 0) {
            // The paper's case gets a loop of its own, in which the head's length is a constant.
            return throw_with(plan.erratic_chance, plan.step_words.erratic_heads, Purpose::erratic_darts);
        }
        throw_with(plan.stall_chance, plan.step_words.stall_heads, Purpose::stall_darts);
        throw_with(plan.erratic_chance, plan.step_words.erratic_heads, Purpose::erratic_darts);
        throw_with(plan.willing_chance, plan.step_words.willing_heads, Purpose::willing_darts);
    }

    [[nodiscard]] __device__ const Plan& plan() const { return draws_.plan; }
    [[nodiscard]] __device__ Word march_coins(int word) const { return draws_.march_coins(word); }
    /// Their place follows from the shape, which unlike the plan needs no load.
    [[nodiscard]] __device__ Word switch_coins(int word) const {
        return draws_.words[march_coin_words(shape_) + word - shape_.track_words];
    }
    [[nodiscard]] __device__ Word stalled(int word) const {
        return marks(plan().stall_chance, plan().step_words.stall_heads, word);
    }
    [[nodiscard]] __device__ Word erratic(int word) const {
        return marks(plan().erratic_chance, plan().step_words.erratic_heads, word);
    }
    [[nodiscard]] __device__ Word willing(int word) const {
        return marks(plan().willing_chance, plan().step_words.willing_heads, word);
    }
    [[nodiscard]] __device__ Word reversing(int word) const {
        return marks(plan().variants.reversal_chance, plan().variants.reversal_heads, word);
    }
    [[nodiscard]] __device__ __forceinline__ Word conflict_marks(const ConflictChance& chance, Word conflicts,
                                                                 int word) const {
        return draws_.conflict_marks(chance, conflicts, word);
    }

  private:
    [[nodiscard]] __device__ Word marks(const Chance& chance, int heads, int word) const {
        const int head_words = chance.head_words;
        const Word inverted = chance.inverted;
        return head_words > 0 ? draws_.words[heads + word * head_words] : inverted;
    }

    StepDraws<Word> draws_;
    const Shape& shape_;
};

/// `mark_cells` for many words and a chance with darts. A plan lies in global memory, so what every word reads of its
/// chance is loaded once.
class Darts {
  public:
    __device__ explicit Darts(const Chance& chance)
        : chance_(chance),
          head_words_(chance.head_words),
          inverted_(chance.inverted),
          last_plain_head_(chance.last_plain_head),
          first_throws_{chance.head_throws[0], chance.head_throws[1], chance.head_throws[2], chance.head_throws[3]} {}

    /// Puts the word's marks in the place of its head.
    __device__ __forceinline__ void mark(const StepDraws<Word>& draws, int heads, Purpose purpose, int word) const {
        Word* const head = draws.words + heads + word * head_words_;
        const Word first = head[0];
        Word hit = throw_darts<darts_beside_count>(first, first, first_throws_.data());
        RINGMARCH_ROLLED
        for (int read = 1; read < head_words_; ++read) {
            const void* const throws = __builtin_assume_aligned(&chance_.head_throws[darts_in_head(read)], 8);
            hit |= throw_darts<darts_in_word>(head[read], first, static_cast<const Word*>(throws));
        }
        if (first > last_plain_head_) [[unlikely]]
            hit |= further_darts(chance_, true, draws.plan.key, draws.moment, purpose, word);
        head[0] = hit ^ inverted_;
    }

  private:
    const Chance& chance_;
    int head_words_;
    Word inverted_;
    Word last_plain_head_;
    std::array<Word, darts_beside_count> first_throws_;
};

}  // namespace ringmarch::detail
