#pragma once

#include "engines/cpu/vector_target.hpp"
#include "ringmarch/arena.hpp"
#include "rules/shape.hpp"

namespace ringmarch::detail {

/// How trials share the vectors: one word of several trials in each, or several words of one. No result depends on it.
enum class Grouping : std::uint8_t { automatic, side_by_side, spread };

/// Those that differ from each other, for whoever tests them all.
inline std::vector<Grouping> groupings_of(const VectorTarget& target) {
    if (target.lanes == 1) return {Grouping::automatic};
    return {Grouping::automatic, Grouping::side_by_side, Grouping::spread};
}

std::unique_ptr<Engine> make_cpu_engine(const VectorTarget& target = *supported_targets().front(),
                                        Grouping grouping = Grouping::automatic);

/// The loops that run a range of this many trials. They are `sparse` if their look passes over many empty words.
const Loops& loops_for(const VectorTarget& target, const Shape& shape, std::uint64_t trials,
                       Grouping grouping = Grouping::automatic, bool sparse = false);

struct LoneTrial {
    Tally tally;
    // Unless it was observed.
    TrialResult result;
    std::vector<Cells<Word>> arena;  ///< Its last.
};

/// Runs one trial as fast as this processor can. It ignores `control.results`. Nothing if it was cancelled.
std::optional<LoneTrial> run_alone(const Plan& plan, std::uint64_t seed, std::uint64_t trial, RunControl control);

struct Snapshot {
    Arena arena;
    TrialResult result;  ///< Censored if the trial was stopped early.
};

/// A trial after `steps` steps, at least one, or at its end if that comes sooner.
Snapshot fast_forward(const Plan& plan, std::uint64_t trial, std::uint64_t steps);

}  // namespace ringmarch::detail
