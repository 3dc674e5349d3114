#pragma once

#include <span>
#include <vector>

#include "batch.hpp"
#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// The host's side of a `Part`. Its range is not empty.
struct PlannedRange {
    const Plan* plan;
    std::uint64_t seed;
    TrialRange range;
    RunControl control;  ///< Without `results`.
};

std::vector<const Plan*> plans_of(std::span<const PlannedRange> parts);
std::uint64_t trials_in(std::span<const PlannedRange> parts);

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
    [[nodiscard]] Word part_at(Word position) const;
    /// The index of the trial there.
    [[nodiscard]] std::uint64_t trial_at(Word position) const;

    [[nodiscard]] const std::vector<Word>& samples() const { return samples_; }
    /// They include the samples'.
    [[nodiscard]] KeptArenas kept_arenas() const { return kept_; }
    [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }

    [[nodiscard]] Word tallies() const { return static_cast<Word>(tally_sizes_.size()); }
    [[nodiscard]] Word part_of(Word tally) const;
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

}  // namespace ringmarch::detail
