#pragma once

/// How a runner takes trials from a batch and gives them back. They go by their positions here.

#include "device_platform.cuh"
#include "kernels.hpp"

namespace ringmarch::detail {

/// When a launch's time is up. The clock's low word is enough, and spares a register.
struct Deadline {
    Word began;

    __device__ static Deadline from_now() { return {static_cast<Word>(clock64())}; }
    [[nodiscard]] __device__ bool has_passed(const Batch& batch) const {
        return from_now().began - began > batch.launch_cycles;
    }
};

template <Counting Counted>
__device__ __forceinline__ bool is_too_early(const Batch& batch) {
    return Counted == Counting::events && batch.counters_before != nullptr &&
           batch.counters_before->ended != batch.size;
}

/// Returns the first of them. The last claim may reach past the batch's end.
__device__ __forceinline__ Word claim_trials(const Batch& batch, Word count) {
    const Word trial = atomicAdd(&batch.counters->claimed, count);
    if (trial < batch.size) return trial;
    // Idle runners ask again in every launch, and must not wrap the counter around.
    atomicMin(&batch.counters->claimed, batch.size);
    return no_trial;
}

/// `no_trial` if the runner has none.
__device__ __forceinline__ Word take_parked_trial(const Batch& batch, unsigned runner) {
    const Word parked = batch.parked[runner];
    batch.parked[runner] = 0;
    return parked - 1;
}

/// Field by field, since a whole copy would keep each byte of padding in a register of its own.
__device__ __forceinline__ void copy_state(TrialState& to, const TrialState& from) {
    to.step = from.step;
    to.event.step = from.event.step;
    to.event.rank = from.event.rank;
    to.locusts = from.locusts;
    to.part = from.part;
}

__device__ __forceinline__ void park_trial(const Batch& batch, unsigned runner, Word trial, const TrialState& state) {
    copy_state(batch.states[trial], state);
    batch.parked[runner] = trial + 1;
}

__device__ __forceinline__ void end_trial(const Batch& batch, Word trial, const TrialResult& result) {
    batch.results[trial] = pack_result(result);
    atomicAdd(&batch.counters->ended, 1U);
}

/// For an observed trial at the batch's stop.
__device__ __forceinline__ void pause_trial(const Batch& batch, Word trial, const TrialState& state) {
    copy_state(batch.states[trial], state);
    atomicAdd(&batch.counters->ended, 1U);
}

__device__ __forceinline__ Cells<Word>* stored_arena(const Batch& batch, Word trial) {
    Cells<Word>* arena = batch.arenas + std::size_t{trial} * static_cast<std::size_t>(batch.shape.words);
    return static_cast<Cells<Word>*>(__builtin_assume_aligned(arena, sizeof(Cells<Word>)));
}

/// Hands trials to the idle lanes of a warp. It claims many in a row, so that the lanes seldom hold more than two
/// points: they then read the same plans, and take the same branches. All lanes call its functions together.
class WarpQueue {
  public:
    __device__ explicit WarpQueue(const Batch& batch) : batch_(batch), next_(saved()) {}

    [[nodiscard]] __device__ bool is_dry() const { return next_ == no_trial; }

    /// This lane's next trial, if it is among the `idle` ones and the claim has enough left.
    __device__ __forceinline__ Word take(Word idle) {
        const Word lane = threadIdx.x % warp_size;
        if ((next_ & (batch_.claim_size - 1)) == 0) {
            if (lane == 0) next_ = claim_trials(batch_, batch_.claim_size);
            next_ = __shfl_sync(whole_warp, next_, 0);
            if (is_dry()) return no_trial;
        }
        const Word end = smaller((next_ | (batch_.claim_size - 1)) + 1, batch_.size);
        const Word own = next_ + count_cells(idle & (one_cell(lane) - 1));
        next_ = smaller(next_ + count_cells(idle), end);
        if (next_ == batch_.size) next_ = no_trial;
        return (idle & one_cell(lane)) != 0 && own < end ? own : no_trial;
    }

    /// For the next launch.
    __device__ __forceinline__ void save() const {
        __syncwarp();
        if (threadIdx.x % warp_size == 0) saved() = is_dry() ? 0 : next_;
    }

  private:
    [[nodiscard]] __device__ Word& saved() const {
        return batch_.claims[(blockIdx.x * blockDim.x + threadIdx.x) / warp_size];
    }

    const Batch& batch_;
    Word next_;  ///< A multiple of the claim's size once that is used up.
};

}  // namespace ringmarch::detail
