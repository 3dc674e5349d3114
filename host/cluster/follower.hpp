#pragma once

#include "cluster/cluster.hpp"
#include "engines/fleet.hpp"
#include "experiment/workers.hpp"

namespace ringmarch::detail {

/// The whole life of a rank other than 0: it runs the leader's jobs until it is dismissed.
/// A failure goes to the leader, which saves, reports it and ends the job.
void follow(Cluster& cluster, const FleetOptions& hardware, const Experiment& experiment, bool lists_trials);

}  // namespace ringmarch::detail
