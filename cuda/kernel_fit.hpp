#pragma once

/// Which kernel runs a batch, and on how many blocks.

#include <optional>

#include "engines/gpu.hpp"
#include "kernels.hpp"

namespace ringmarch::detail {

/// A kernel fitted to some plans and a device.
struct KernelFit {
    GpuKernel kernel;
    KernelShape shape;
    unsigned resident_warps;  ///< On one multiprocessor.
    unsigned blocks;          ///< As many as run at once.
    unsigned own_blocks;      ///< One stream's share of those.

    [[nodiscard]] unsigned own_runners() const { return own_blocks * shape.runners_per_block; }
    /// The most that have work.
    [[nodiscard]] unsigned blocks_for(Word trials) const {
        return std::min(blocks, (trials - 1) / shape.runners_per_block + 1);
    }
};

/// The device must be current in the calling thread.
class KernelFitter {
  public:
    explicit KernelFitter(const GpuOptions& options);

    /// With the kernel of the options; for `automatic`, the one that should be faster if every stream has this many
    /// `trials`. Nothing if the options ask for the packed kernel, and it cannot hold these arenas.
    [[nodiscard]] std::optional<KernelFit> fit(Plans plans, std::uint64_t trials) const;

  private:
    [[nodiscard]] KernelFit fit(GpuKernel kernel, const KernelShape& shape) const;
    [[nodiscard]] double estimated_cycles(const KernelFit& fit, Plans plans, std::uint64_t trials) const;

    GpuOptions options_;
    std::size_t shared_limit_;
    unsigned multiprocessors_;
};

/// About how many trials one CPU core runs, one after another, in the time that a runner takes for one.
Word cpu_trials_per_runner_trial(const KernelFit& fit, const Plan& plan);

}  // namespace ringmarch::detail
