#include "experiment/validation.hpp"

#include <fmt/format.h>

#include "engines/fleet.hpp"
#include "experiment/tasks.hpp"
#include "model/point_list.hpp"
#include "model/require.hpp"
#include "store/store_writer.hpp"

namespace ringmarch::detail {

Experiment settled(Experiment experiment) {
    experiment.points = settled_points(std::move(experiment.points));
    const std::uint64_t trials = demand_of(experiment).trials;
    require_parameter(trials >= 1 && trials <= max_trials, "trials", trials, "must be between 1 and 2^48");
    if (experiment.precision) require_share("precision", *experiment.precision);
    require_share("confidence", experiment.confidence);
    if (experiment.resolution) require_share("resolution", *experiment.resolution);
    const Shard& shard = experiment.shard;
    require_parameter(shard.index < shard.count && shard.count <= max_shards, "shard",
                      fmt::format("{}/{}", shard.index, shard.count), "must be a part, from 0, of at most 2^20");
    validate_hardware(experiment.hardware);
    if (experiment.out) experiment.out = store_path("out", *experiment.out);
    return experiment;
}

}  // namespace ringmarch::detail

void ringmarch::validate_experiment(const Experiment& experiment) { detail::settled(experiment); }
