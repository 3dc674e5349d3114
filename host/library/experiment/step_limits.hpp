#pragma once

/// The step limits that an experiment leaves to a pilot.

#include <vector>

#include "engines/fleet.hpp"
#include "ringmarch/experiment.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// Fills in the limits that `points` lack: from the `stored` records of an earlier pilot, or else by running one.
/// Only the progress and the flag of `hooks` are used. Returns false if it is cancelled.
bool find_step_limits(std::vector<Point>& points, const std::vector<Record>& stored, const Fleet& fleet,
                      const Hooks& hooks);

/// Raises the records that have the formula's limit to that of the point that a pilot `found`, unless that would change
/// one of their trials.
void adopt_step_limits(std::vector<Record>& records, const std::vector<Point>& found);

}  // namespace ringmarch::detail
