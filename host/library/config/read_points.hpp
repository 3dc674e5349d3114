#pragma once

/// Parts of `read_experiment` that serve a sweep and a table of points alike.

#include "ringmarch/experiment.hpp"
#include "ringmarch/settings.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {

/// Null if there is none.
const Setting* only_start(const Settings& settings);
Sweep read_sweep(const Settings& settings);
Shard read_shard(const Settings& settings);
PointDemand read_demand(const Settings& settings);

/// Adds to the `settings` what their table of points records.
Experiment read_either_experiment(Settings& settings, ExperimentKind kind);

}  // namespace ringmarch::detail
