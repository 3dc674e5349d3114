#pragma once

/// A batch of trials as it lies in device memory, between launches and after them. It holds ranges of any number of
/// points that have one shape. A trial's *position* is its place in the batch.

#include "model/arena.hpp"
#include "rules/controls.hpp"
#include "rules/reading.hpp"
#include "stream/start.hpp"

namespace ringmarch::detail {

/// One point's range of trials in a batch.
struct Part {
    Plan plan;
    std::uint64_t index_offset;  ///< A trial's index less its position, modulo 2^64.
};

/// Consecutive trials of one part that add to one tally. The kernels that add up results give each a block.
struct Tile {
    Word first;
    Word end;
    Word part;
    Word tally;
};

/// All that a trial keeps besides its arena.
struct TrialState {
    std::uint64_t step;
    ErraticEvent event;
    Word locusts;
    Word part;
};

RINGMARCH_INLINE TrialState start_trial(const Plan& plan, Word part, std::uint64_t trial, Cells<Word>* arena) {
    const Word locusts = place_start(plan, moment_of(trial, 0), arena);
    return {0, first_erratic(plan, trial, locusts), locusts, part};
}

/// What a trial has counted for its controls.
struct TrialControls {
    ArenaCounts start;
    TermSums<Word> term_sums;
};

/// In the type that `atomicAdd` takes.
using TrialEvents = Events<unsigned long long>;

/// What the trials of a kernel count besides their steps.
enum class Counting : std::uint8_t { nothing, controls, events };

inline Counting counting_of(const Plan& plan) {
    if (plan.observed) return Counting::events;
    return plan.controlled ? Counting::controls : Counting::nothing;
}

/// Where a block of the block kernel keeps the random words of its next steps.
struct DrawRoom {
    Word steps;
    Word step_words;
    Word words;
    Word by_words;  ///< The inverse of an arena's words.
};

/// The phases of a step that some part of a batch needs. One that a point does not need changes nothing, and as
/// constants these cost a block no registers.
struct Phases {
    bool stalls;
    bool rational;
    bool switches;
    bool rare_erratic;
    bool jumps;
};

/// How a runner suits all the parts of a batch. The packed kernel needs only the first.
struct RunnerSetup {
    Word words;  ///< Of its memory.
    DrawRoom draws;
    Phases phases;
};

/// The trials whose last arena must be stored: the first few, and those a multiple of a power of two before the last.
struct KeptArenas {
    Word leading;
    Word last;
    Word stride_mask;

    [[nodiscard]] RINGMARCH_INLINE bool include(Word trial) const {
        return trial < leading || ((last - trial) & stride_mask) == 0;
    }
};

struct BatchCounters {
    Word claimed;
    Word ended;
};

inline constexpr Word no_trial = ~Word{0};
/// The result of a trial that has not ended.
inline constexpr PackedResult no_result = ~PackedResult{0};

/// A runner is a block of the block kernel or a thread of the packed one. It takes trials one after another, of
/// whichever point comes next. When the launch's time is up it parks the one it holds, to go on in the next launch.
struct Batch {
    Shape shape;
    Word size;
    Word launch_cycles;
    Word claim_size;  ///< The trials that a warp of the packed kernel claims at once: a power of two, from 32.
    RunnerSetup runner;
    KeptArenas kept;  ///< Trials that count something keep all theirs.
    const Part* parts;
    const Word* part_ends;  ///< For each part, the position past its last trial.
    Word part_count;
    const Tile* tiles;
    Word tile_count;
    Cells<Word>* arenas;
    TrialState* states;
    PackedResult* results;
    BatchCounters* counters;
    Word* parked;             ///< For each runner, its parked trial plus one; 0 for none.
    Word* claims;             ///< For each warp of the packed kernel, the next trial of its claim; 0 for none.
    Word* workspaces;         ///< For each block, if its workspace is too large for shared memory.
    TrialControls* controls;  ///< Only for controlled plans.

    // Only for observed plans, whose trials all pause at `stop` and keep what they need to go on.
    TrialEvents* events;
    std::uint64_t stop;
    /// Those of the stop before, if there is one. Until all trials have reached that, a launch does nothing. So the
    /// host can queue many stops before it looks how far they came.
    const BatchCounters* counters_before;
};

}  // namespace ringmarch::detail
