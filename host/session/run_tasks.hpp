#pragma once

#include "cluster/cluster.hpp"
#include "engines/fleet.hpp"
#include "session/saver.hpp"

namespace ringmarch::detail {

/// The optional parts of a run.
struct RunParts {
    Saver* saver = nullptr;
    Cluster* cluster = nullptr;     ///< As its rank 0.
    std::uint32_t fingerprint = 0;  ///< That the other ranks must show.
    TrialListener listener;
};

/// Runs tasks to their end, with progress on a terminal. If it throws, `Interrupted` or another error,
/// the records hold every range that was completed, and so does the store.
void run_tasks(std::vector<Task> tasks, const Fleet& fleet, const RunParts& parts);

}  // namespace ringmarch::detail
