#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "control_sums.hpp"
#include "device_memory.hpp"
#include "engines/gpu.hpp"
#include "kernels.hpp"
#include "observed_sums.hpp"
#include "reduce.hpp"

namespace ringmarch::detail {

/// A kernel fitted to a plan and a device.
struct KernelFit {
    KernelShape shape;
    unsigned blocks;  ///< As many as run at once.

    [[nodiscard]] unsigned runners() const { return blocks * shape.runners_per_block; }
};

/// Owns one stream and its share of a device's memory, and runs batches to their end.
/// The device must be current in the calling thread.
class BatchRunner {
  public:
    explicit BatchRunner(const GpuOptions& options);

    /// Nothing if the kernel cannot run this plan.
    [[nodiscard]] std::optional<KernelFit> fit(const Plan& plan, GpuKernel kernel) const;
    /// The most trials for one batch. Throws if not even one fits.
    [[nodiscard]] Word capacity(const Plan& plan, const KernelFit& fit) const;

    /// For when memory has run out: gives back all that it holds, and at least halves its share.
    /// Returns false if it had none.
    bool shrink();
    /// Lets batches grow again if memory has come free.
    void review_memory() { memory_share_ = std::max(memory_share_, fair_share()); }

    /// Gives nothing if it was cancelled. The batch holds until the next one is run.
    std::optional<Batch> run(const Plan& plan, const KernelFit& fit, TrialRange range, const RunControl& control,
                             bool keep_final_arenas = false);
    /// For an observed plan: a batch's part of `Observations::sums`, at the steps of `control`.
    std::optional<std::vector<PowerSums>> observe(Plan plan, const KernelFit& fit, TrialRange range,
                                                  const RunControl& control);

    [[nodiscard]] std::vector<TrialResult> results_of(const Batch& batch) const;
    [[nodiscard]] std::vector<Cells<Word>> final_arena(const Plan& plan, const Batch& batch, Word trial) const;
    /// Empty unless the plan is controlled.
    ControlSums controls_of(const Plan& plan, const Batch& batch);
    /// Spoils the order of the batch's results. If it throws, the batch may be run and added again.
    void add_to(TallyBuilder& tally, const Plan& plan, const Batch& batch);

  private:
    /// These three give nothing, or false, if they were cancelled.
    std::optional<Batch> start(const Plan& plan, const KernelFit& fit, TrialRange range, const RunControl& control,
                               bool keep_final_arenas);
    bool finish(const Plan& plan, const KernelFit& fit, const Batch& batch, const RunControl& control);
    bool upload_starts(const Plan& plan, const Batch& batch, const RunControl& control);

    [[nodiscard]] std::size_t fair_share() const;

    struct Memory {
        Reducer reducer;
        ControlSummer summer;
        ObservedSummer observed;
        DeviceArray<Word> start_table;
        DeviceArray<Cells<Word>> arenas;
        DeviceArray<TrialState> states;
        DeviceArray<PackedResult> results;
        DeviceArray<BatchCounters> counters;
        DeviceArray<Word> parked;
        DeviceArray<Word> workspaces;
        DeviceArray<TrialControls> controls;
        DeviceArray<TrialEvents> events;
    };

    std::size_t streams_;
    std::size_t memory_share_;
    std::size_t shared_limit_;
    unsigned multiprocessors_;
    Word launch_cycles_;
    Stream stream_;
    Memory memory_;
};

}  // namespace ringmarch::detail
