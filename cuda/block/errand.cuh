#pragma once

#include "batch_queue.cuh"
#include "kernels.hpp"

namespace ringmarch::detail {

/// The trial that a block is at. Thread 0 writes it, between two meetings of its team. A step seldom needs any of
/// it, and in registers it would cost every thread a dozen.
struct alignas(uint4) Errand {
    TrialState state;  ///< With the step at which the block took the trial.
    Word trial;
    Deadline deadline;
    // Only for the controlled estimator.
    Word per_locust;
    std::array<std::int64_t, Term::count> luck;  ///< Since the block took the trial. Thread i keeps term i.
};

/// It is the start of shared memory.
__device__ __forceinline__ Errand& errand() { return *reinterpret_cast<Errand*>(shared_words()); }
__device__ __forceinline__ Word* words_after_errand() { return shared_words() + words_in<Errand>; }

template <Counting Counted>
__device__ __forceinline__ void take_errand(const Batch& batch, Word trial) {
    errand().trial = trial;
    if (trial == no_trial) return;
    copy_state(errand().state, batch.states[trial]);
    if constexpr (Counted == Counting::controls) errand().per_locust = per_locust(errand().state.locusts);
}

}  // namespace ringmarch::detail
