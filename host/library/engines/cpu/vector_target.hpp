#pragma once

#include "statistics/tally.hpp"

namespace ringmarch::detail {

// Their headers bring in the rules, which each target must compile for itself.
struct Plan;
template <class W>
struct Cells;

/// The CPU engine's loops for one layout of trials in vectors.
struct Loops {
    int trials;  ///< That step together.
    /// Unless they are observed, it spreads the range's `last_trials`. Returns false if it was cancelled.
    /// For a range of one trial that takes a step, `last_arena` receives its words, unless it is null.
    bool (*run)(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally,
                std::uint32_t last_trials, Cells<std::uint32_t>* last_arena);
    /// Makes only the Philox calls that every step needs, for `steps` steps of each trial, and returns their XOR.
    std::uint32_t (*draw_only)(const Plan& plan, std::uint64_t steps);
};

/// The CPU engine, built for one instruction set.
struct VectorTarget {
    std::string_view name;
    int lanes;
    /// For tracks of one word, and of several.
    std::array<Loops, 2> side_by_side;
    std::array<Loops, 2> spread;
};

extern const VectorTarget avx512gfni_target;
extern const VectorTarget avx512_target;
extern const VectorTarget avx2_target;
extern const VectorTarget sse4_target;
extern const VectorTarget neon_target;
extern const VectorTarget scalar_target;

/// The targets that this processor runs, fastest first. The last is `scalar_target`.
std::vector<const VectorTarget*> supported_targets();

}  // namespace ringmarch::detail
