#pragma once

/// Combining the records of runs, so that no trial counts twice.

#include <functional>
#include <vector>

#include "experiment/scheduler.hpp"

namespace ringmarch::detail {

/// Adds a record for each point that has none, and returns the experiment's own, in its order.
/// If it covers all the records, they take its order too.
std::vector<Record*> enrol(const Experiment& experiment, std::vector<Record>& records);

/// Runs tasks to their end.
using Replay = std::function<void(std::vector<Task>)>;

/// One record for each point and seed. The result does not depend on the order of the stores.
/// Where two tallies share only some trials, `replay` runs the smaller part again to tell them apart.
std::vector<Record> merge_records(std::vector<std::vector<Record>> stores, const Replay& replay);

}  // namespace ringmarch::detail
