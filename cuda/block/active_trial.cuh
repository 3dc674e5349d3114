#pragma once

#include "batch_queue.cuh"
#include "block/site.cuh"
#include "marked_draws.cuh"

namespace ringmarch::detail {

/// The trial that a block is running. Thread 0 writes it, between two meetings of its team. A step seldom needs any of
/// it, and in registers it would cost every thread a dozen.
struct alignas(uint4) ActiveTrial {
    Key key;
    TrialState state;  ///< With the step at which the block took the trial.
    std::uint64_t index;
    Word trial;  ///< Its position.
    Deadline deadline;
    Word by_calls;  ///< The inverse of a step's Philox calls.
    // Only for the controlled estimator.
    Word per_locust;
    std::array<std::int64_t, Term::count> term_sums;  ///< Since the block took the trial. Thread i keeps term i.
};

/// It is the start of shared memory.
__device__ __forceinline__ ActiveTrial& active() { return *reinterpret_cast<ActiveTrial*>(shared_words()); }
__device__ __forceinline__ Word* words_after_active_trial() { return shared_words() + words_in<ActiveTrial>; }

__device__ __forceinline__ const Part& active_part(const Batch& batch) { return batch.parts[active().state.part]; }

/// Divides by `count` as a multiplication, among the items of `steps` steps. That is exact for the few thousand items
/// of several steps.
RINGMARCH_INLINE Word inverse_of(int count, Word steps) {
    return where(steps > 1, (Word{1} << top_bit) / static_cast<Word>(count) + 1);
}

template <Counting Counted>
__device__ __forceinline__ void activate_trial(const Batch& batch, Word trial) {
    active().trial = trial;
    if (trial == no_trial) return;
    copy_state(active().state, batch.states[trial]);
    const auto& [plan, index_offset] = active_part(batch);
    active().index = index_offset + trial;
    active().key = plan.key;
    active().by_calls = inverse_of(plan.step_words.calls, batch.runner.draws.steps);
    if constexpr (Counted == Counting::controls) active().per_locust = per_locust(active().state.locusts);
}

/// A step needs fewer Philox calls than its block has threads, as a rule, so the spare threads draw for the steps
/// after it, and throw their darts. At the paper's points, one pass of a warp serves ten steps.
class ComingDraws {
  public:
    /// One for the whole batch, which keeps it out of the registers.
    static DrawRoom room_for(Plans plans, unsigned threads) {
        Word calls = 0;
        for (const Plan* plan : plans) calls = std::max(calls, static_cast<Word>(plan->step_words.calls));
        // Where a pass serves few steps, three waste fewer threads. A jump drops what was drawn.
        const bool all_jump = std::ranges::all_of(plans, &Plan::jumps);
        const Word steps = std::max(1U, (threads < 8 * calls && !all_jump ? 3 * threads : threads) / calls);
        return {steps, 4 * calls, 4 * calls * steps, inverse_of(plans.front()->shape.words, steps)};
    }

    __device__ ComingDraws(const Plan& plan, const Batch& batch, Word* memory)
        : plan_(plan), batch_(batch), memory_(memory), used_(room().words) {}

    [[nodiscard]] __device__ bool ran_out() const { return used_ == room().words; }
    __device__ void drop() { used_ = room().words; }
    __device__ void pass_step() { used_ += room().step_words; }
    [[nodiscard]] __device__ MarkedDraws current(std::uint64_t step) const {
        return {{plan_, moment_of(active().index, step), memory_ + used_}, batch_.shape};
    }

    /// Several warps need a barrier since they last read, and another before they read again.
    template <Rules Compiled, class Team>
    __device__ __forceinline__ void draw_from(Team& team, std::uint64_t first_step) {
        const auto draws_of = [&](Word step) RINGMARCH_LAMBDA {
            return StepDraws<Word>{plan_, moment_of(active().index, first_step + step),
                                   memory_ + step * room().step_words};
        };
        __syncwarp();
        share_out(plan_.step_words.calls, active().by_calls, [&](Word step, int call) RINGMARCH_LAMBDA {
            const StepDraws<Word> draws = draws_of(step);
            const Block<Word> random =
                philox_by_rounds(counter_of(draws.moment, Purpose::step_words, static_cast<Word>(call)), active().key);
            reinterpret_cast<uint4*>(draws.words)[call] = {random[0], random[1], random[2], random[3]};
        });
        __syncwarp();
        used_ = 0;
        if (agreed(!plan_.darts)) return;
        team.sync();
        MarkedDraws::throw_all<Compiled>(plan_, [&](const Chance& chance, int heads, Purpose purpose) RINGMARCH_LAMBDA {
            share_out(batch_.shape.words, room().by_words, [&](Word step, int word) RINGMARCH_LAMBDA {
                const StepDraws<Word> draws = draws_of(step);
                draws.words[heads + word * chance.head_words] = draws.marks(chance, heads, purpose, word);
            });
        });
        __syncwarp();
    }

  private:
    [[nodiscard]] __device__ const DrawRoom& room() const { return batch_.runner.draws; }

    /// Calls `visit(step, item)` in some thread for each of `count` items of every step.
    template <class Visit>
    __device__ __forceinline__ void share_out(int count, Word inverse, const Visit& visit) const {
        const Word items = room().steps * static_cast<Word>(count);
        RINGMARCH_ROLLED
        for (Word item = threadIdx.x; item < items; item += blockDim.x) {
            const Word step = multiply_high(2 * item, inverse);
            visit(step, static_cast<int>(item - step * static_cast<Word>(count)));
        }
    }

    const Plan& plan_;
    const Batch& batch_;
    Word* memory_;
    Word used_;
};

}  // namespace ringmarch::detail
