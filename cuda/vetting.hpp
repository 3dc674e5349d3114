#pragma once

/// What the engine finds out about a GPU before it gives it a point.

#include "batch_runner.hpp"

namespace ringmarch::detail {

/// Runs the first few trials of `range` on the GPU and the CPU, and throws if their results, final arenas,
/// controls or observables differ. Very long trials are compared part of the way.
void compare_with_cpu(BatchRunner& runner, const Plan& plan, const KernelFit& fit, TrialRange range,
                      const RunControl& control, const std::string& gpu);

/// The seconds that a kernel takes for the first steps of a trial, in a batch of up to `trials`.
double time_kernel(BatchRunner& runner, const Plan& plan, const KernelFit& fit, std::uint64_t trials,
                   const RunControl& control);

}  // namespace ringmarch::detail
