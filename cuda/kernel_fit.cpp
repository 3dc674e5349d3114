#include "batch_memory.hpp"

namespace ringmarch::detail {
namespace {

// Estimates for any recent GPU, which lone trials on an H200 bear out. They steer choices, and change no result.
constexpr double cycles_per_instruction = 4;     ///< Of a warp that has a scheduler to itself.
constexpr double most_instructions_a_cycle = 3;  ///< Of a multiprocessor.
constexpr double cycles_a_nanosecond = 1.6;

double warps_in(const KernelFit& fit) { return static_cast<double>(fit.shape.threads) / warp_size; }

/// What one warp issues for a step. The factors are fitted to the counts of scripts/kernel_counts.py.
double warp_instructions(const KernelFit& fit, const Plan& plan) {
    constexpr double per_philox_call = 130;  // With its darts.
    const double draws = per_philox_call * plan.step_words.calls;
    if (fit.kernel == GpuKernel::packed) return 120.0 * plan.shape.words + draws;
    const double strides = std::ceil(static_cast<double>(plan.shape.words) / fit.shape.threads);
    return (fit.shape.threads == warp_size ? 240 : 320) * strides + draws / fit.shape.threads;
}

}  // namespace

KernelFit KernelFitter::fit(GpuKernel kernel, const KernelShape& shape) const {
    const auto* function = reinterpret_cast<const void*>(shape.kernel);
    // Always the full limit: the setting is shared with the other streams, which may run other points.
    check(cudaFuncSetAttribute(function, cudaFuncAttributeMaxDynamicSharedMemorySize, static_cast<int>(shared_limit_)),
          "raising the shared memory limit");
    int occupancy = 0;
    check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&occupancy, function, static_cast<int>(shape.threads),
                                                        shape.shared_bytes),
          "sizing a launch");
    const auto resident = static_cast<unsigned>(std::max(occupancy, 1));
    const unsigned blocks = std::min(multiprocessors_ * resident, options_.most_blocks);
    const auto streams = static_cast<unsigned>(options_.streams);
    return {kernel, shape, resident * shape.threads / warp_size, blocks, (blocks + streams - 1) / streams};
}

/// For each step of a mean trial: the time to issue all trials' instructions, and then to wait for the longest trial.
/// The packed kernel issues far fewer, and the block kernel waits far less.
double KernelFitter::estimated_cycles(const KernelFit& fit, Plans plans, std::uint64_t trials) const {
    double instructions = 0;
    for (const Plan* plan : plans) instructions += warp_instructions(fit, *plan) / static_cast<double>(plans.size());
    const double all_trials = static_cast<double>(trials) * options_.streams;
    const double warps = all_trials * warps_in(fit) / fit.shape.runners_per_block;
    const double issue_rate = std::min(fit.resident_warps / cycles_per_instruction, most_instructions_a_cycle);
    // T has an exponential tail, but observed trials are all as long.
    const double longest_over_mean = plans.front()->observed ? 1 : 1 + std::log(all_trials) / 2;
    return instructions * (warps / multiprocessors_ / issue_rate + cycles_per_instruction * longest_over_mean);
}

std::optional<KernelFit> KernelFitter::fit(Plans plans, std::uint64_t trials) const {
    std::vector<KernelFit> fits;
    if (options_.kernel != GpuKernel::packed)
        fits.push_back(fit(GpuKernel::block, block_kernel_shape(plans, shared_limit_)));
    if (const std::optional<KernelShape> shape = packed_kernel_shape(plans, shared_limit_);
        shape && options_.kernel != GpuKernel::block)
        fits.push_back(fit(GpuKernel::packed, *shape));
    if (fits.empty()) return std::nullopt;
    return std::ranges::min(fits, {}, [&](const KernelFit& one) { return estimated_cycles(one, plans, trials); });
}

Word cpu_trials_per_runner_trial(const KernelFit& fit, const Plan& plan) {
    const double cpu_nanoseconds = 80 + 4.0 * plan.shape.words;
    return static_cast<Word>(warp_instructions(fit, plan) * cycles_per_instruction / cycles_a_nanosecond /
                             cpu_nanoseconds);
}

}  // namespace ringmarch::detail
