#pragma once

/// From what a caller asks for to the tasks of a run.

#include <vector>

#include "ringmarch/experiment.hpp"
#include "scheduling/scheduler.hpp"

namespace ringmarch::detail {

/// Of the point with that index.
Demand demand_of(const Experiment& experiment, std::size_t point);

/// Aims the records, one for each point of the experiment, and gives this shard's part of them.
std::vector<Task> tasks_of(const Experiment& experiment, const std::vector<Record*>& records);

/// How many stored trials the tasks run again, for their controls.
std::uint64_t uncounted_trials(const std::vector<Task>& tasks);

/// Equal on ranks that were given the same tasks, and so give the same answer to the same job.
std::uint32_t fingerprint_of(const Experiment& experiment);

}  // namespace ringmarch::detail
