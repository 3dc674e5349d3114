#include "experiment/validation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/fleet.hpp"
#include "experiment/kinds.hpp"
#include "experiment/tasks.hpp"
#include "model/observed_steps.hpp"
#include "model/point_list.hpp"
#include "model/require.hpp"
#include "statistics/quantiles.hpp"
#include "system/paths.hpp"

namespace ringmarch::detail {
namespace {

void require_demands(const Experiment& experiment, bool observes) {
    const std::size_t demands = experiment.demands.size();
    require_parameter(demands == 0 || demands == experiment.points.size(), "demands", demands,
                      fmt::format("must be none, or one for each of the {} points", experiment.points.size()));
    for (std::size_t index = 0; index < std::max<std::size_t>(demands, 1); ++index) {
        const Demand demand = demand_of(experiment, index);
        if (observes) {
            refuse_options_of_times(demand.estimator, experiment.resolution, experiment.quantiles);
            require_parameter(!demand.precision, "precision", demand.precision.value_or(0),
                              "is for the mean of T, which `observe` does not measure");
        }
        require_trials(demand.trials);
        if (demand.precision) require_share("precision", *demand.precision);
    }
}

void settle_observation(Experiment& experiment) {
    std::vector<std::uint64_t>& at = experiment.at;
    std::ranges::sort(at);
    at.erase(std::ranges::unique(at).begin(), at.end());
    // So that a store knows a point whatever sweep it came from.
    for (Point& point : experiment.points) {
        point.until = point.p > 0 ? Goal::global : Goal::local;
        point.max_steps = 0;
        point.quorum = Point{}.quorum;
        point.max_steps = step_limit(point);
    }
}

}  // namespace

Experiment settled(Experiment experiment) {
    const bool observes = kind_of(experiment) == ExperimentKind::curves;
    if (observes) settle_observation(experiment);
    experiment.points = settled_points(std::move(experiment.points));
    if (observes) require_observable(experiment.at, experiment.points);
    require_demands(experiment, observes);
    const TableRows& rows = experiment.rows;
    require_parameter(
        (rows.labels.empty() || rows.labels.size() == rows.points.size()) &&
            std::ranges::all_of(rows.points, [&](std::size_t point) { return point < experiment.points.size(); }),
        "rows", rows.points.size(), "each must name one of the points, and all or none have labels");
    require_share("confidence", experiment.confidence);
    if (experiment.resolution) require_share("resolution", *experiment.resolution);
    require_quantiles(experiment.quantiles);
    const Shard& shard = experiment.shard;
    require_parameter(shard.index < shard.count && shard.count <= max_shards, "shard",
                      fmt::format("{}/{}", shard.index, shard.count), "must be a part, from 0, of at most 2^20");
    validate_hardware(experiment.hardware);
    if (experiment.out) experiment.out = parameter_path("out", *experiment.out);
    return experiment;
}

}  // namespace ringmarch::detail

void ringmarch::validate_experiment(const Experiment& experiment) { detail::settled(experiment); }
