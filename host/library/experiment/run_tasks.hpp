#pragma once

#include "engines/fleet.hpp"
#include "experiment/saver.hpp"
#include "ringmarch/cluster.hpp"

namespace ringmarch::detail {

/// The optional parts of a run.
struct RunParts {
    Hooks hooks{};
    std::vector<Warning> warnings{};  ///< For the opening.
    Saver* saver = nullptr;
    Cluster* cluster = nullptr;     ///< As its rank 0.
    std::uint32_t fingerprint = 0;  ///< That the other ranks must show.
};

struct RunEnd {
    bool finished = false;  ///< Not if it was cancelled or a save failed first.
    std::optional<Warning> failed_gpus;
};

/// Runs tasks to their end. However it ends, the records hold every range that was completed, and so does the store,
/// unless it was a save that failed.
RunEnd run_tasks(std::vector<Task> tasks, const Fleet& fleet, const RunParts& parts);

}  // namespace ringmarch::detail
