#pragma once

/// The GPUs that the stand-in CUDA runtime shows, and what was done with them.

#include <cstdint>
#include <vector>

#include "emulator/fibres.hpp"

namespace emulator {

struct Device {
    std::size_t memory_bytes = std::size_t{1} << 30;
    int multiprocessors = 2;
    int shared_bytes = 100 << 10;
    int clock_kilohertz = 1;  ///< So slow that a launch lasts some 25 steps.
    bool has_code = true;
    bool flips_bits = false;

    std::uint64_t launches = 0;
    std::size_t used_bytes = 0;
};

struct Machine {
    int driver = CUDART_VERSION;
    std::vector<Device> devices{Device{}};
    std::uint64_t shuffle_seed = 0;
    std::uint64_t failing_call = 0;  ///< From 1; 0 for none.

    std::uint64_t calls = 0;
    BallotCount ballots;
};

/// Change it only while no engine exists.
Machine& machine();

}  // namespace emulator
