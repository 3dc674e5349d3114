#pragma once

/// Runs a kernel's source on the CPU with a fibre for each CUDA thread, so that the host's sanitizers can watch it.
/// They see what the PTX interpreter cannot: undefined behaviour that this nvcc happens to compile as it was meant,
/// an overrun of a thread's own arrays, and races in global memory.

#include <cuda_runtime.h>

#include <array>
#include <cstdint>
#include <functional>

namespace emulator {

inline constexpr unsigned warp_size = 32;

struct Grid {
    unsigned blocks;
    unsigned threads;
    std::size_t shared_bytes;
};

/// False if the threads could not all finish: some left, or went elsewhere, while others waited for them.
bool run_grid(const Grid& grid, std::uint64_t shuffle_seed, const std::function<void()>& kernel);

// For the running thread.
uint3 thread_index();
uint3 block_index();
uint3 block_size();
std::uint32_t* shared_memory();
/// Returns whether any thread voted.
bool sync_block(bool vote);
void sync_warp();
/// Each lane's value. Like a shuffle, it orders no memory.
std::array<unsigned, warp_size> exchange(unsigned value);
/// Each reading is one cycle after the thread's last, so time limits fall at repeatable places.
long long read_clock();

}  // namespace emulator
