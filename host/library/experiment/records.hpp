#pragma once

/// Combining the records of runs, so that no trial counts twice.

#include <functional>
#include <optional>
#include <vector>

#include "ringmarch/experiment.hpp"
#include "scheduling/scheduler.hpp"

namespace ringmarch::detail {

/// Adds a record for each point that has none, and returns the experiment's own, in its order.
/// If it covers all the records, they take its order too. No point changes its number.
std::vector<Record*> records_for(const Experiment& experiment, std::vector<Record>& records);

/// The rows of the experiment's table, for each of its points. All are empty if it has none.
std::vector<LabelledRows> rows_by_point(const Experiment& experiment);

/// Gives the experiment's `own` records its rows, if those have labels or repeats. They follow the rows that remain
/// of earlier tables.
void keep_rows(const Experiment& experiment, const std::vector<Record*>& own, const std::vector<Record>& records);

/// Runs tasks to their end, or returns false if it is cancelled. `uncounted` of their trials only lack their controls.
using Replay = std::function<bool(std::vector<Task> tasks, std::uint64_t uncounted)>;

/// One record for each point and seed. The result does not depend on the order of the stores.
/// Where two tallies share only some trials, `replay` runs the smaller part again to tell them apart.
/// It also runs the trials that lack their controls where the estimator is `controlled`; with `automatic`, such a
/// point is plain. Nothing if that is cancelled. A point's records must share their resolution.
std::optional<std::vector<Record>> merge_records(std::vector<std::vector<Record>> stores, const Replay& replay,
                                                 Estimator estimator = Estimator::automatic);

}  // namespace ringmarch::detail
