#pragma once

#include "ptxsim/reading/kernel.hpp"

namespace ptxsim {

struct Extent {
    u32 x;
    u32 y;
    u32 z;

    [[nodiscard]] u64 size() const { return u64{x} * y * z; }
};

struct Launch {
    Extent grid;
    Extent block;
    u64 dynamic_shared;
};

/// Empty if a device would accept the launch.
std::string_view problem_with(const Kernel& kernel, const Launch& launch);

/// On one multiprocessor. PTX does not fix a number of registers, so they set no limit.
u32 resident_blocks(const Kernel& kernel, u64 threads, u64 dynamic_shared);

/// Runs to the end. The warps of all resident blocks take turns of random length, in random order.
void run_launch(Kernel& kernel, const Launch& launch, void** arguments, u32 multiprocessors);

}  // namespace ptxsim
