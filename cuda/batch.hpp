#pragma once

/// A batch of trials as it lies in device memory, between launches and after them.

#include "model/packed_result.hpp"
#include "ringmarch/rules/control_row.hpp"
#include "ringmarch/rules/events.hpp"
#include "ringmarch/stream/start.hpp"

namespace ringmarch::detail {

/// All that a trial keeps besides its arena.
struct TrialState {
    std::uint64_t step;
    ErraticEvent event;
    Word locusts;
};

RINGMARCH_INLINE TrialState start_trial(const Plan& plan, std::uint64_t trial, Cells<Word>* arena) {
    const Word locusts = place_start(plan, moment_of(trial, 0), arena);
    return {0, first_erratic(plan, trial, locusts), locusts};
}

/// What a trial has counted for its controls.
struct TrialControls {
    ArenaCounts start;
    Luck<Word> luck;
};

/// In the type that `atomicAdd` takes.
using TrialEvents = Events<unsigned long long>;

/// What the trials of a kernel count besides their steps.
enum class Counting : std::uint8_t { nothing, controls, events };

struct BatchCounters {
    Word claimed;
    Word ended;
};

inline constexpr Word no_trial = ~Word{0};

/// A runner is a block of the block kernel or a thread of the packed one. It claims trials one after
/// another, and when the launch's time is up it parks the one it holds, to go on in the next launch.
struct Batch {
    std::uint64_t first_trial;
    Word size;
    bool keeps_final_arenas;
    Word launch_cycles;
    Cells<Word>* arenas;
    TrialState* states;
    PackedResult* results;
    BatchCounters* counters;
    Word* parked;             ///< For each runner, its parked trial plus one; 0 for none.
    Word* workspaces;         ///< For each block, if its workspace is too large for shared memory.
    TrialControls* controls;  ///< Only for a controlled plan, which also keeps the final arenas.
    TrialEvents* events;  ///< Only for an observed plan. Its trials keep all that they need to go on after they end.
};

}  // namespace ringmarch::detail
