#pragma once

/// From what a caller asks for to the tasks of a run.
/// The step limits that an experiment leaves to a pilot.

#include <vector>

#include "engines/fleet.hpp"
#include "ringmarch/experiment.hpp"
#include "scheduling/scheduler.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// The experiment with its points as stores know them. Throws `InputError` if it is not valid.
Experiment settled(Experiment experiment);

/// Of the point with that index.
Demand demand_of(const Experiment& experiment, std::size_t point);

/// Aims the records, one for each point of the experiment, and gives this shard's part of them.
std::vector<Task> tasks_of(const Experiment& experiment, const std::vector<Record*>& records);

/// How many stored trials the tasks run again, for their controls.
std::uint64_t uncounted_trials(const std::vector<Task>& tasks);

/// Equal on ranks that were given the same tasks, and so give the same answer to the same job.
std::uint32_t fingerprint_of(const Experiment& experiment);

/// Fills in the limits that `points` lack: from the `stored` records of an earlier pilot, or else by running one.
/// Only the progress and the flag of `hooks` are used. Returns false if it is cancelled.
bool find_step_limits(std::vector<Point>& points, const std::vector<Record>& stored, const Fleet& fleet,
                      const Hooks& hooks);

/// Raises the records that have the formula's limit to that of the point that a pilot `found`, unless that would change
/// one of their trials.
void adopt_step_limits(std::vector<Record>& records, const std::vector<Point>& found);

}  // namespace ringmarch::detail
