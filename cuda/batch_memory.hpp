#pragma once

#include "kernels.hpp"
#include "sums.hpp"
#include "system/basics.hpp"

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

/// The host's side of a `Part`. Its range is not empty.
struct PlannedRange {
    const Plan* plan;
    std::uint64_t seed;
    TrialRange range;
    RunControl control;  ///< Without `results`.
};

inline std::vector<const Plan*> plans_of(std::span<const PlannedRange> parts) {
    return mapped(parts, &PlannedRange::plan);
}

inline std::uint64_t trials_in(std::span<const PlannedRange> parts) {
    std::uint64_t trials = 0;
    for (const PlannedRange& part : parts) trials += part.range.size();
    return trials;
}

/// Where each trial of a batch lies, and which tally it adds to.
///
/// A *sample* is a trial that the CPU will run too. It has a tally of its own, so that comparing it checks all that
/// the GPU does, from the start to the sums. The samples' tallies come first, and then one for the rest of each part.
class BatchLayout {
  public:
    /// The first quarter of the samples are the batch's first trials, which get parked. The others are spread over it,
    /// and so over its points and its refills, up to its last trial.
    BatchLayout(std::span<const PlannedRange> parts, Word wanted_samples);

    [[nodiscard]] std::span<const PlannedRange> parts() const { return parts_; }
    [[nodiscard]] const Plan& first_plan() const { return *parts_.front().plan; }
    [[nodiscard]] Word size() const { return part_ends_.back(); }
    /// As in `Batch`.
    [[nodiscard]] const std::vector<Word>& part_ends() const { return part_ends_; }
    [[nodiscard]] Word first_of(Word part) const { return part > 0 ? part_ends_[part - 1] : 0; }

    [[nodiscard]] Word part_at(Word position) const {
        return static_cast<Word>(std::ranges::upper_bound(part_ends_, position) - part_ends_.begin());
    }

    /// The index of the trial there.
    [[nodiscard]] std::uint64_t trial_at(Word position) const {
        const Word part = part_at(position);
        return parts_[part].range.begin + (position - first_of(part));
    }

    [[nodiscard]] const std::vector<Word>& samples() const { return samples_; }
    /// They include the samples'.
    [[nodiscard]] KeptArenas kept_arenas() const { return kept_; }
    [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }

    [[nodiscard]] Word tallies() const { return static_cast<Word>(tally_sizes_.size()); }

    [[nodiscard]] Word part_of(Word tally) const {
        return tally < samples_.size() ? part_at(samples_[tally]) : tally - static_cast<Word>(samples_.size());
    }

    [[nodiscard]] Word trials_in(Word tally) const { return tally_sizes_[tally]; }

  private:
    void choose_samples(Word most);
    void cut_into_tiles();

    std::span<const PlannedRange> parts_;
    std::vector<Word> part_ends_;
    std::vector<Word> samples_;  ///< Their positions, ascending.
    KeptArenas kept_{};
    std::vector<Tile> tiles_;
    std::vector<Word> tally_sizes_;
};

/// The most parts in a batch, and the most samples.
inline constexpr std::size_t most_parts = 4096;
inline constexpr Word most_samples = 16;
static_assert(most_parts + most_samples <= Reducer::most_tallies);

/// All the device memory of one stream. None is freed in a run unless it runs out, since that would stall all streams.
struct BatchArrays {
    DeviceArray<Part> parts;
    DeviceArray<Word> part_ends;
    DeviceArray<Tile> tiles;
    DeviceArray<Word> start_tables;
    DeviceArray<Cells<Word>> arenas;
    DeviceArray<TrialState> states;
    DeviceArray<PackedResult> results;
    DeviceArray<BatchCounters> counters;
    DeviceArray<Word> parked;
    DeviceArray<Word> claims;
    DeviceArray<Word> workspaces;
    DeviceArray<TrialControls> controls;
    DeviceArray<TrialEvents> events;
    Reducer reducer;
    ControlSummer control_summer;
    ObservedSummer observed_summer;
};

/// How much of some ranges one batch may take.
struct BatchRoom {
    std::size_t parts;
    Word trials;
};

/// One stream's share of the current device's memory.
class MemoryShare {
  public:
    explicit MemoryShare(int streams) : streams_(static_cast<std::size_t>(streams)), bytes_(fair_bytes()) {}

    /// At least halves it. Returns false if there was none.
    bool shrink() {
        const bool had_some = bytes_ > 0;
        bytes_ = std::min(bytes_ / 2, fair_bytes());
        return had_some;
    }

    /// Lets it grow again if memory has come free.
    void review() { bytes_ = std::max(bytes_, fair_bytes()); }

    /// With no more blocks than there is memory for.
    [[nodiscard]] KernelFit afford(KernelFit fit, const Plan& plan) const;
    /// For a fit that it affords. Throws if not even one trial has room.
    [[nodiscard]] BatchRoom room_for(std::span<const PlannedRange> parts, const KernelFit& fit) const;

  private:
    [[nodiscard]] std::size_t fair_bytes() const;

    std::size_t streams_;
    std::size_t bytes_;
};

}  // namespace ringmarch::detail
