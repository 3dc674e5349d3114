#pragma once

/// Runs a kernel on the CPU with a fibre for each CUDA thread. Between barriers the threads run one at a
/// time in shuffled order, so a missing barrier shows as a wrong result, and to ThreadSanitizer as a race.

#include <cuda_runtime.h>

#include <cstdint>
#include <functional>

namespace emulator {

struct Grid {
    unsigned blocks;
    unsigned threads;
    std::size_t shared_bytes;
};

struct BallotCount {
    std::uint64_t lanes = 0;
    std::uint64_t yes = 0;
};

/// False if the threads could not all finish: some left, or went elsewhere, while others waited for them.
bool run_grid(const Grid& grid, std::uint64_t shuffle_seed, const std::function<void()>& kernel, BallotCount& ballots);

/// Checks the launch against the current device, then runs it.
cudaError_t launch(const void* function, const Grid& grid, cudaStream_t stream, const std::function<void()>& kernel);

// For the running thread.
uint3 thread_index();
uint3 block_index();
uint3 block_size();
std::uint32_t* shared_memory();
void sync_block();
unsigned vote_in_warp(bool vote, bool counted);
/// Each reading is one cycle after the thread's last, so time limits fall at repeatable places.
long long read_clock();

}  // namespace emulator
