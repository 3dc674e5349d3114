#pragma once

#include "batch_queue.cuh"
#include "kernels.hpp"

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

}  // namespace ringmarch::detail
