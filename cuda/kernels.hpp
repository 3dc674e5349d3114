#pragma once

/// The kernels, as the host driver sees them.

#include <cuda_runtime.h>

#include <algorithm>
#include <optional>
#include <span>

#include "batch.hpp"

namespace ringmarch::detail {

using StepKernel = void (*)(Batch);

/// Those of a batch: at least one, and all with the same shape and counting.
using Plans = std::span<const Plan* const>;

inline Phases phases_of(Plans plans) {
    const auto some_have = [&](bool Plan::* phase) { return std::ranges::any_of(plans, phase); };
    return {some_have(&Plan::stalls), some_have(&Plan::rational),
            some_have(&Plan::rational) || some_have(&Plan::erratic), some_have(&Plan::rare_erratic),
            some_have(&Plan::jumps)};
}

inline bool some_are_varied(Plans plans) {
    return std::ranges::any_of(plans, [](const Plan* plan) { return plan->variants.any; });
}

/// How one of the stepping kernels runs a batch.
struct KernelShape {
    StepKernel kernel;
    unsigned threads;
    unsigned runners_per_block;
    std::size_t shared_bytes;
    RunnerSetup runner;
    bool needs_workspace = false;  ///< The runners' words are in global memory.

    [[nodiscard]] std::size_t workspace_words() const { return needs_workspace ? runner.words : 0; }
};

/// One block for each trial and one thread for each word. Runs any arena.
KernelShape block_kernel_shape(Plans plans, std::size_t shared_limit);

/// One thread for each trial. Nothing if a warp's arenas do not fit in shared memory.
std::optional<KernelShape> packed_kernel_shape(Plans plans, std::size_t shared_limit);

/// Draws the starts of the positions from `first` up to `end`.
void launch_starts(const Batch& batch, Word first, Word end, cudaStream_t stream);
void launch_steps(const KernelShape& shape, unsigned blocks, const Batch& batch, cudaStream_t stream);

/// Of any one kernel. Fails if this program holds no code that the current device can run.
cudaError_t probe_kernels(cudaFuncAttributes& attributes);

inline constexpr unsigned warp_size = 32;
inline constexpr unsigned most_block_threads = 1024;
inline constexpr unsigned whole_warp = ~0U;
/// Of a block that takes a tile.
inline constexpr unsigned tile_threads = 128;

template <class Element>
inline constexpr int words_in = sizeof(Element) / sizeof(Word);

}  // namespace ringmarch::detail
