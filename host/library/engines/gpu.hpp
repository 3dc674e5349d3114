#pragma once

/// The CUDA engine as the rest of the library sees it. `cuda/` implements this, or `no_cuda.cpp` without nvcc.

#include "ringmarch/error.hpp"
#include "ringmarch/hardware.hpp"

namespace ringmarch::detail {

struct Gpu {
    int index = 0;
    std::string name;
    int architecture = 0;
    int multiprocessors = 0;
    std::size_t memory_bytes = 0;
    /// These two are as `nvidia-smi` writes them. Its indices need not be CUDA's, which differ between processes too.
    /// The MIG slices of one card differ only in the UUID.
    std::string uuid;
    std::string pci_address;

    [[nodiscard]] std::string label() const {
        const std::string slice = uuid.starts_with("MIG") ? ", " + uuid : "";
        return "GPU " + std::to_string(index) + " (" + name + ", at " + pci_address + slice + ")";
    }
};

/// An engine cannot go on, though others may. A wrong result is never one of these.
class GpuFailure : public Error {
  public:
    using Error::Error;
};

struct GpuSurvey {
    std::vector<Gpu> gpus;
    std::string driver;   ///< The CUDA release that the driver supports; empty without one.
    std::string problem;  ///< Why there is no GPU, and what to do.
};

GpuSurvey survey_gpus();

/// Why the program cannot run on a GPU, and what to do. Asking claims memory on that GPU.
std::optional<std::string> problem_with(const Gpu& gpu);

/// What keeps a usable GPU from its full speed, and what to do. It begins with a verb, such as "runs".
std::optional<std::string> remark_on(const Gpu& gpu);

/// Such as "80 90"; "none" in a build without CUDA.
std::string_view cuda_architectures();

struct GpuOptions {
    int device = 0;
    GpuKernel kernel = GpuKernel::automatic;
    int streams = 1;
    /// Far below a display watchdog's two seconds, even with every stream of the device queued ahead.
    double launch_milliseconds = 25;
    /// Checks lower it, so that a few trials refill the lanes of a GPU of any size.
    unsigned most_blocks = std::numeric_limits<int>::max();
    bool leaves_stragglers = true;  ///< To the CPU. Checks turn it off, so that the GPU has to finish every trial.
    bool notes_busy_spans = false;
    int cpu_threads = 1;  ///< That may run one batch's stragglers side by side.
};

/// An engine for each stream. Run from a thread each, one's copies and reductions overlap the others' kernels.
std::vector<std::unique_ptr<Engine>> make_cuda_engines(const GpuOptions& options);

/// The steps a second that one GPU would reach if it only made the Philox calls that every step needs.
double gpu_draw_rate(int device, const Point& point);

}  // namespace ringmarch::detail
