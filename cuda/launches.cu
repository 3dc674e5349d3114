#include "batch_queue.cuh"
#include "check.hpp"
#include "kernels.hpp"

namespace ringmarch::detail {
namespace {

constexpr unsigned start_threads = 128;

/// Starts have a kernel of their own, so that a warp draws 32 at once and a refill is only a load.
__global__ void __launch_bounds__(start_threads) start_kernel(const __grid_constant__ Plan plan, const Batch batch) {
    const Word trial = blockIdx.x * blockDim.x + threadIdx.x;
    if (trial >= batch.size) return;
    batch.states[trial] = start_trial(plan, batch.first_trial + trial, stored_arena(plan, batch, trial));
}

}  // namespace

void launch_starts(const Plan& plan, const Batch& batch, cudaStream_t stream) {
    const unsigned blocks = (batch.size + start_threads - 1) / start_threads;
    check(launch(start_kernel, blocks, start_threads, 0, stream, plan, batch), "launching the start kernel");
}

void launch_steps(const KernelShape& shape, unsigned blocks, const Plan& plan, const Batch& batch,
                  cudaStream_t stream) {
    check(launch(shape.kernel, blocks, shape.threads, shape.shared_bytes, stream, plan, batch),
          "launching a step kernel");
}

cudaError_t probe_kernels() {
    cudaFuncAttributes attributes{};
    return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(start_kernel));
}

}  // namespace ringmarch::detail
