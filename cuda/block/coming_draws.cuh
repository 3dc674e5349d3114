#pragma once

/// A step needs fewer Philox calls than its block has threads, as a rule, so the spare threads draw for the steps
/// after it, and throw their darts. At the paper's points, one pass of a warp serves ten steps.

#include <algorithm>

#include "marked_draws.cuh"

namespace ringmarch::detail {

class ComingDraws {
  public:
    RINGMARCH_INLINE static unsigned memory_words(const Plan& plan, unsigned threads) {
        const auto calls = static_cast<unsigned>(plan.step_words.calls);
        // Where a pass serves few steps, three waste fewer threads. A jump drops what was drawn.
        const unsigned room = threads < 8 * calls && !plan.jumps ? 3 * threads : threads;
        return 4 * std::max(calls, room);
    }

    __device__ ComingDraws(const Plan& plan, Word* memory)
        : plan_(plan),
          memory_(memory),
          steps_(static_cast<int>(memory_words(plan, blockDim.x)) / step_words()),
          by_calls_(inverse_of(plan.step_words.calls)),
          by_words_(inverse_of(plan.shape.words)) {}

    [[nodiscard]] __device__ bool ran_out() const { return used_ == steps_ * step_words(); }
    __device__ void drop() { used_ = steps_ * step_words(); }
    __device__ void pass_step() { used_ += step_words(); }
    [[nodiscard]] __device__ MarkedDraws current() const { return {plan_, memory_ + used_}; }

    /// Several warps need a barrier since they last read, and another before they read again.
    template <class Team>
    __device__ __forceinline__ void draw_from(Team& team, std::uint64_t trial, std::uint64_t first_step) {
        const auto draws_of = [&](int step) RINGMARCH_LAMBDA {
            return StepDraws<Word>{plan_, moment_of(trial, first_step + static_cast<Word>(step)),
                                   memory_ + step * step_words()};
        };
        __syncwarp();
        share_out(plan_.step_words.calls, by_calls_, [&](int step, int call) RINGMARCH_LAMBDA {
            const StepDraws<Word> draws = draws_of(step);
            const Block<Word> random = draw(plan_.key, draws.moment, Purpose::step_words, static_cast<Word>(call));
            reinterpret_cast<uint4*>(draws.words)[call] = {random[0], random[1], random[2], random[3]};
        });
        used_ = 0;
        if (!plan_.darts) return;
        team.sync();
        MarkedDraws::throw_all(plan_, [&](const auto& throw_at) RINGMARCH_LAMBDA {
            share_out(plan_.shape.words, by_words_,
                      [&](int step, int word) RINGMARCH_LAMBDA { throw_at(draws_of(step), word); });
        });
    }

  private:
    [[nodiscard]] __device__ int step_words() const { return 4 * plan_.step_words.calls; }

    /// Divides by `count` as a multiplication. That is exact for the few thousand items of several steps.
    [[nodiscard]] __device__ Word inverse_of(int count) const {
        return where(steps_ > 1, (Word{1} << top_bit) / static_cast<Word>(count) + 1);
    }

    /// Calls `visit(step, item)` in some thread for each of `count` items of every step, and then syncs the warp.
    template <class Visit>
    __device__ __forceinline__ void share_out(int count, Word inverse, const Visit& visit) const {
        RINGMARCH_ROLLED
        for (auto item = static_cast<int>(threadIdx.x); item < steps_ * count; item += static_cast<int>(blockDim.x)) {
            const auto step = static_cast<int>(multiply_high(2 * static_cast<Word>(item), inverse));
            visit(step, item - step * count);
        }
        __syncwarp();
    }

    const Plan& plan_;
    Word* memory_;
    int steps_;  ///< That are drawn at once.
    Word by_calls_;
    Word by_words_;
    int used_ = 0;
};

}  // namespace ringmarch::detail
