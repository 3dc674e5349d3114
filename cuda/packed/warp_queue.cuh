#pragma once

#include "batch_queue.cuh"
#include "kernels.hpp"

namespace ringmarch::detail {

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
