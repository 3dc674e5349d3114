#include "experiment/tasks.hpp"

#include <algorithm>

#include "ringmarch/version.hpp"
#include "statistics/binning.hpp"
#include "statistics/controlled.hpp"
#include "store/codec.hpp"
#include "system/checksum.hpp"

namespace ringmarch::detail {
namespace {

/// Whether the trials count their controls.
Estimator estimator_for(const Record& record, const Demand& demand, const Experiment& experiment) {
    if (demand.estimator == Estimator::automatic && !record.done.empty()) return record.demand.estimator;
    if (demand.estimator == Estimator::plain || kind_of(experiment) != ExperimentKind::times) return Estimator::plain;
    // A store may come to hold any number.
    const std::uint64_t trials = experiment.out ? max_trials : demand.trials;
    return hindrance_to_controls(record.point, trials) ? Estimator::plain : Estimator::controlled;
}

/// Sets a record's demand, and the target that a run under it heads for first.
void aim_record(Record& record, const Demand& demand) {
    if (demand.precision) {
        const bool same_rule = record.demand.precision == demand.precision &&
                               record.demand.confidence == demand.confidence &&
                               record.demand.estimator == demand.estimator;
        const std::uint64_t reached = std::max(record.done.end(), same_rule ? record.target : 0);
        record.target = std::max(std::min(checkpoint_from(reached), demand.trials), record.done.end());
    } else {
        record.target = demand.trials;
    }
    record.demand = demand;
}

}  // namespace

Demand demand_of(const Experiment& experiment, std::size_t point) {
    const auto [trials, precision, estimator] =
        experiment.demands.empty() ? PointDemand{experiment.trials, experiment.precision, experiment.estimator}
                                   : experiment.demands.at(point);
    return {trials.value_or(precision ? max_trials : default_trials), precision, experiment.confidence, estimator};
}

std::vector<Task> tasks_of(const Experiment& experiment, const std::vector<Record*>& records) {
    const Shard& shard = experiment.shard;
    std::vector<Task> tasks;
    for (std::size_t index = 0; index < records.size(); ++index) {
        Record& record = *records[index];
        Demand demand = demand_of(experiment, index);
        demand.estimator = estimator_for(record, demand, experiment);
        aim_record(record, demand);
        if (record.done.empty()) record.tally = empty_tally(experiment.resolution, experiment.at);
        const auto cut = [&](std::uint64_t part) {
            return static_cast<std::uint64_t>(StepCount{record.target} * part / shard.count);
        };
        if (!record.demand.precision) {
            tasks.push_back({&record, RangeSet({cut(shard.index), cut(shard.index + 1)}), false});
            // Surplus trials count too, and so need their controls.
            if (shard.count == 1) tasks.back().wanted.add(record.done);
        } else if (index % shard.count == shard.index) {
            tasks.push_back({&record, RangeSet({0, record.target}), true});
        } else {
            tasks.push_back({&record, {}, false});
        }
    }
    return tasks;
}

std::uint64_t uncounted_trials(const std::vector<Task>& tasks) {
    std::uint64_t trials = 0;
    for (const Task& task : tasks)
        trials += task.wanted.without(task.record->settled()).size() - task.wanted.without(task.record->done).size();
    return trials;
}

std::uint32_t fingerprint_of(const Experiment& experiment) {
    const Json run{version(),
                   stream_version,
                   experiment.seed,
                   experiment.shard.index,
                   experiment.shard.count,
                   or_null(experiment.resolution),
                   experiment.at};
    std::uint32_t sum = checksum_of(run.dump());
    for (std::size_t index = 0; index < experiment.points.size(); ++index) {
        const Demand demand = demand_of(experiment, index);
        const Json task{point_json(experiment.points[index]), demand.trials, or_null(demand.precision),
                        name_of(demand.estimator)};
        sum = checksum_of(task.dump(), sum);
    }
    return sum;
}

}  // namespace ringmarch::detail
