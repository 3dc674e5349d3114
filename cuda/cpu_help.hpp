#pragma once

/// The CPU's part in a batch. A trial is a pure function of its index, so the CPU can run any of them from its start.
///
/// The *samples* take part in the real launches and sums. They are the batch's first trials, which are parked at once,
/// and others spread over its points up to its last trial, which a runner takes as a refill.

#include <string>

#include "batch_runner.hpp"

namespace ringmarch::detail {

/// Runs the batch's samples on the CPU, and throws if the GPU gave another tally or another last arena,
/// or lost count of its trials.
/// Returns false if it was cancelled.
bool compare_with_cpu(const BatchLayout& layout, const BatchOutput& output, const std::string& gpu);

struct FinishedBatch {
    std::vector<Tally> tallies;        ///< Of each part.
    std::vector<TrialResult> results;  ///< By position, if the output lists them.
};

/// Runs the stragglers on up to `threads` of the CPU, and adds up each part's tallies. Nothing if it was cancelled.
std::optional<FinishedBatch> finish_on_cpu(const BatchLayout& layout, BatchOutput output, int threads = 1);

}  // namespace ringmarch::detail
