#pragma once

#include "engines/fleet.hpp"
#include "experiment/experiment.hpp"
#include "options/settings.hpp"
#include "results/report.hpp"

namespace ringmarch::detail {

std::uint64_t read_seed(const Settings& settings);
Experiment read_experiment(const Settings& settings);
FleetOptions read_fleet_options(const Settings& settings);
Format read_format(const Settings& settings);

}  // namespace ringmarch::detail
