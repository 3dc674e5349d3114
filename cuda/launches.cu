#include "batch_queue.cuh"
#include "check.hpp"
#include "kernels.hpp"

namespace ringmarch::detail {
namespace {

constexpr unsigned start_threads = 128;

/// Starts have a kernel of their own, so that a warp draws 32 at once and a refill is only a load.
/// `parts` are the batch's. As a parameter they are known not to change, so their plans are not loaded again and again.
/// The bound allows 80 registers; left to itself, ptxas spills.
__global__ void __launch_bounds__(start_threads, 6)
    start_kernel(const __grid_constant__ Batch batch, const Part* __restrict__ parts, Word first, Word end) {
    const Word trial = first + blockIdx.x * blockDim.x + threadIdx.x;
    if (trial >= end) return;
    const Word part = count_at_most(batch.part_ends, batch.part_count, trial);
    const auto& [plan, index_offset] = parts[part];
    copy_state(batch.states[trial], start_trial(plan, part, index_offset + trial, stored_arena(batch, trial)));
}

}  // namespace

void launch_starts(const Batch& batch, Word first, Word end, cudaStream_t stream) {
    const unsigned blocks = (end - first - 1) / start_threads + 1;
    check(launch(start_kernel, blocks, start_threads, 0, stream, batch, batch.parts, first, end),
          "launching the start kernel");
}

void launch_steps(const KernelShape& shape, unsigned blocks, const Batch& batch, cudaStream_t stream) {
    check(launch(shape.kernel, blocks, shape.threads, shape.shared_bytes, stream, batch), "launching a step kernel");
}

cudaError_t probe_kernels(cudaFuncAttributes& attributes) {
    return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(start_kernel));
}

}  // namespace ringmarch::detail
