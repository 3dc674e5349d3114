#pragma once

/// The kernels, as the host driver sees them.

#include <cuda_runtime.h>

#include <cstddef>
#include <optional>

#include "batch.hpp"

namespace ringmarch::detail {

static_assert(sizeof(Plan) + sizeof(Batch) <= 4096, "the limit on a kernel's parameters before CUDA 12.1");

using StepKernel = void (*)(Plan, Batch);

/// How one of the stepping kernels runs a plan.
struct KernelShape {
    StepKernel kernel;
    unsigned threads;
    unsigned runners_per_block;
    std::size_t shared_bytes;
    std::size_t global_workspace_words;  ///< For each block.
};

/// One block for each trial and one thread for each word. Runs any arena.
KernelShape block_kernel_shape(const Plan& plan, std::size_t shared_limit);

/// One thread for each trial. Nothing if a warp's arenas do not fit in shared memory.
std::optional<KernelShape> packed_kernel_shape(const Plan& plan, std::size_t shared_limit);

void launch_starts(const Plan& plan, const Batch& batch, cudaStream_t stream);
void launch_steps(const KernelShape& shape, unsigned blocks, const Plan& plan, const Batch& batch, cudaStream_t stream);

/// Fails if this program holds no code that the current device can run.
cudaError_t probe_kernels();

inline constexpr unsigned warp_size = 32;
inline constexpr unsigned most_block_threads = 1024;
inline constexpr unsigned whole_warp = ~0U;

template <class Element>
inline constexpr int words_in = sizeof(Element) / sizeof(Word);

}  // namespace ringmarch::detail
