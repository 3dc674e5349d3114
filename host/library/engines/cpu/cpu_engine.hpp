#pragma once

#include "engines/cpu/vector_target.hpp"
#include "ringmarch/arena.hpp"

namespace ringmarch::detail {

std::unique_ptr<Engine> make_cpu_engine(const VectorTarget& target = *supported_targets().front());

struct Snapshot {
    Arena arena;
    TrialResult result;  ///< Censored if the trial was stopped early.
};

/// A trial after `steps` steps, at least one, or at its end if that comes sooner.
Snapshot fast_forward(const Plan& plan, std::uint64_t trial, std::uint64_t steps);

}  // namespace ringmarch::detail
