#pragma once

#include <fmt/format.h>

#include <bit>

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
    explicit KernelFitter(const GpuOptions& options)
        : options_(options),
          shared_limit_(static_cast<std::size_t>(attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, options.device))),
          multiprocessors_(static_cast<unsigned>(attribute(cudaDevAttrMultiProcessorCount, options.device))) {}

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
    BatchLayout(std::span<const PlannedRange> parts, Word wanted_samples) : parts_(parts) {
        for (Word end = 0; const PlannedRange& part : parts)
            part_ends_.push_back(end += static_cast<Word>(part.range.size()));
        choose_samples(std::min(wanted_samples, size()));
        cut_into_tiles();
    }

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
    void choose_samples(Word most) {
        const Word leading = (most + 3) / 4;
        const Word spread = most - leading;
        const Word gap = spread > 0 ? (size() - leading) / spread : 1;
        const Word stride = std::bit_floor(std::clamp<Word>(gap / 8, 1, 256));
        kept_ = {leading, size() - 1, stride - 1};
        for (Word position = 0; position < leading; ++position) samples_.push_back(position);
        for (Word gaps = spread; gaps-- > 0;) samples_.push_back(size() - 1 - gaps * gap / stride * stride);
    }

    void cut_into_tiles() {
        // Enough to fill a large GPU twice. With more, their atomic additions to one tally would queue up.
        constexpr Word enough_tiles = 4096;
        const Word longest = tile_threads * (1 + size() / tile_threads / enough_tiles);
        const auto sample_count = static_cast<Word>(samples_.size());
        tally_sizes_.resize(sample_count + parts_.size());
        Word sample = 0;
        for (Word first = 0; first < size(); first = tiles_.back().end) {
            const Word part = part_at(first);
            const Word next_sample = sample < sample_count ? samples_[sample] : size();
            if (first == next_sample) {
                tiles_.push_back({first, first + 1, part, sample++});
            } else {
                tiles_.push_back(
                    {first, std::min({first + longest, part_ends_[part], next_sample}), part, sample_count + part});
            }
            tally_sizes_[tiles_.back().tally] += tiles_.back().end - first;
        }
    }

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

/// Positions, and the counter of claims that runs past them, fit in a signed word.
inline constexpr std::size_t most_batch_trials = std::size_t{1} << 30;

inline std::size_t bytes_per_trial(const Plan& plan) {
    const std::size_t for_all = plan.shape.words * sizeof(Cells<Word>) + sizeof(TrialState);
    if (plan.observed) return for_all + sizeof(TrialEvents);
    return for_all + sizeof(PackedResult) + Reducer::bytes_per_trial + (plan.controlled ? sizeof(TrialControls) : 0);
}

inline std::size_t bytes_per_part(const Plan& plan) {
    return sizeof(Part) + sizeof(Tile) + plan.start_table_size * sizeof(Word) +
           (plan.controlled ? ControlSummer::bytes_per_tally() : 0) +
           (plan.observed ? ObservedSummer::bytes_per_reading(plan.shape) : 0);
}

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
    [[nodiscard]] KernelFit afford(KernelFit fit, const Plan& plan) const {
        const std::size_t per_block = fit.shape.workspace_words() * sizeof(Word) + bytes_per_trial(plan);
        const std::size_t affordable = (bytes_ - std::min(bytes_, bytes_per_part(plan))) / per_block;
        fit.blocks = static_cast<unsigned>(std::clamp<std::size_t>(affordable, 1, fit.blocks));
        fit.own_blocks = std::min(fit.own_blocks, fit.blocks);
        return fit;
    }

    /// For a fit that it affords. Throws if not even one trial has room.
    [[nodiscard]] BatchRoom room_for(std::span<const PlannedRange> parts, const KernelFit& fit) const {
        const Plan& plan = *parts.front().plan;
        const std::size_t per_trial = bytes_per_trial(plan);
        std::size_t taken = fit.blocks * fit.shape.workspace_words() * sizeof(Word) + bytes_per_part(plan);
        if (taken + per_trial > bytes_) {
            throw GpuFailure(
                Message{fmt::format("a trial of {} x {} cells needs {} KiB of GPU memory and only {} KiB can be "
                                    "spared; free some, or use ",
                                    plan.shape.length, plan.shape.tracks, (taken + per_trial) >> 10, bytes_ >> 10),
                        Mention{"backend", "cpu"}});
        }
        // A further part joins only if all trials before it have room, and one of its own.
        std::size_t count = 1;
        for (__uint128_t trials = parts.front().range.size(); count < parts.size();
             trials += parts[count++].range.size()) {
            const std::size_t with_next = taken + bytes_per_part(*parts[count].plan);
            if (with_next + (trials + 1) * per_trial > bytes_) break;
            taken = with_next;
        }
        return {count, static_cast<Word>(std::min((bytes_ - taken) / per_trial, most_batch_trials))};
    }

  private:
    [[nodiscard]] std::size_t fair_bytes() const {
        std::size_t free = 0;
        std::size_t total = 0;
        check(cudaMemGetInfo(&free, &total), "asking for the free memory");
        // Half, because the arrays keep their largest sizes, and those that they have outgrown.
        return free / 2 / streams_;
    }

    std::size_t streams_;
    std::size_t bytes_;
};

}  // namespace ringmarch::detail
