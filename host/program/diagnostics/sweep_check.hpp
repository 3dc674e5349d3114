#pragma once

/// Checks of what a GPU does only with many trials: all its streams at once, each with several points in a launch,
/// runners that take one trial after another, and trials that are parked every few steps.
/// Each compares every trial's result, the controls and the observables. It throws at the first difference, and returns
/// the number of trials.

#include <cstdint>

#include "ringmarch/hardware.hpp"

namespace ringmarch::detail {

/// Against the reference, with arenas of many shapes. Each stream has one block, so that a few trials refill it.
std::uint64_t check_sweeps_on_few_blocks(int device, GpuKernel kernel);

/// Against the CPU engine, with several trials for every runner of the GPU, however large that is.
std::uint64_t check_sweeps_on_all_blocks(int device, GpuKernel kernel);

}  // namespace ringmarch::detail
