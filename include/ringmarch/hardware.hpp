#pragma once

/// The choice of CPU cores and GPUs.

#include "ringmarch/engine.hpp"

namespace ringmarch {

inline constexpr int max_threads = 4096;

/// On a GPU, `block` gives each trial a block of threads and `packed` one thread.
enum class GpuKernel : std::uint8_t { automatic, block, packed };

constexpr std::string_view name_of(GpuKernel kernel) {
    if (kernel == GpuKernel::automatic) return "auto";
    return kernel == GpuKernel::block ? "block" : "packed";
}

/// What to run on, which never changes a result. The default is every usable GPU, or without one every core.
struct Hardware {
    Backend backend = Backend::automatic;
    std::optional<int> threads{};  ///< Of the CPU engines; by default all allowed, up to OMP_NUM_THREADS.
    std::vector<int> devices{};    ///< GPUs by index; empty for all.
    GpuKernel kernel = GpuKernel::automatic;
    std::string vector_target{};  ///< Such as "avx2"; empty for the fastest.
};

/// The UUIDs of the GPUs that `hardware` lets this process use; none for a backend on the CPU.
std::vector<std::string> gpu_uuids(const Hardware& hardware);

}  // namespace ringmarch
