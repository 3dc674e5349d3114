#pragma once

#include <deque>
#include <vector>

#include "scheduling/scheduler.hpp"

namespace ringmarch::detail {

/// Adds up the records of one point and seed, so that each trial counts once. Where two share only some trials, the
/// sum needs a correction, from running the smaller part again.
class Overlaps {
  public:
    /// `merged` has no trials yet, and must stay in its place until `correct`.
    /// Throws `InputError` if two records differ on the same trials.
    void unite(std::vector<Record> group, Record& merged);

    /// What must be run before `correct`.
    std::vector<Task> tasks();
    /// Of those trials, the ones that no store has controls for.
    [[nodiscard]] std::uint64_t uncounted_trials() const { return uncounted_trials_; }
    void correct();

  private:
    /// A record's controls may cover fewer trials than the rest of its tally, so the two are added up apart.
    enum class Part : std::uint8_t { outcomes, controls };

    struct Holding {
        RangeSet trials;
        Tally tally;
    };

    struct Rerun {
        Record* merged;
        RangeSet trials;
        Record record;
    };

    struct Correction {
        const Rerun* rerun;
        Part part;
        bool subtracts;
    };

    RangeSet add_up(std::vector<Holding> holdings, Part part, Record& merged);
    void correct_later(Record& merged, const RangeSet& trials, Part part, bool subtracts);

    std::deque<Rerun> reruns_;
    std::vector<Correction> corrections_;
    std::uint64_t uncounted_trials_ = 0;
};

}  // namespace ringmarch::detail
