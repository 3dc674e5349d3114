#pragma once

/// A step's random words with all darts thrown beforehand, each word's marks in the place of its head. The phases
/// of a step then hold none of the throwing, which is long and needs many registers.

#include "device_platform.cuh"
#include "ringmarch/stream/step_draws.hpp"

namespace ringmarch::detail {

class MarkedDraws {
  public:
    __device__ MarkedDraws(const Plan& plan, Word* words) : draws_{plan, {}, words} {}

    /// For each chance with darts, calls `each(throw_at)`, which must call `throw_at(draws, word)` once for every word.
    template <class Each>
    __device__ __forceinline__ static void throw_all(const Plan& plan, const Each& each) {
        const auto throw_with = [&](const Chance& chance, int heads, Purpose purpose) RINGMARCH_LAMBDA {
            if (!chance.has_darts()) return;
            each([&](const StepDraws<Word>& draws, int word) RINGMARCH_LAMBDA {
                draws.words[heads + word * chance.head_words] = draws.marks(chance, heads, purpose, word);
            });
        };
        // The paper's case gets a loop of its own, in which the head's length is a constant.
        if (plan.erratic_chance.head_words == 1 && !plan.stalls && plan.willing_chance.head_words == 0)
            return throw_with(plan.erratic_chance, plan.step_words.erratic_heads, Purpose::erratic_darts);
        throw_with(plan.stall_chance, plan.step_words.stall_heads, Purpose::stall_darts);
        throw_with(plan.erratic_chance, plan.step_words.erratic_heads, Purpose::erratic_darts);
        throw_with(plan.willing_chance, plan.step_words.willing_heads, Purpose::willing_darts);
    }

    [[nodiscard]] __device__ const Plan& plan() const { return draws_.plan; }
    [[nodiscard]] __device__ Word march_coins(int word) const { return draws_.march_coins(word); }
    [[nodiscard]] __device__ Word switch_coins(int word) const { return draws_.switch_coins(word); }
    [[nodiscard]] __device__ Word stalled(int word) const {
        return marks(plan().stall_chance, plan().step_words.stall_heads, word);
    }
    [[nodiscard]] __device__ Word erratic(int word) const {
        return marks(plan().erratic_chance, plan().step_words.erratic_heads, word);
    }
    [[nodiscard]] __device__ Word willing(int word) const {
        return marks(plan().willing_chance, plan().step_words.willing_heads, word);
    }

  private:
    [[nodiscard]] __device__ Word marks(const Chance& chance, int heads, int word) const {
        return chance.head_words > 0 ? draws_.words[heads + word * chance.head_words] : chance.inverted;
    }

    StepDraws<Word> draws_;
};

}  // namespace ringmarch::detail
