#include "experiment/parts.hpp"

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
        point.quorum = Point{}.quorum;
        point.max_steps = step_limit(without_limit(point));
    }
}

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

/// One limit for each of the pilots that are not done, all at once, so that they fill the engines.
bool try_next_limits(const std::vector<Pilot*>& pilots, const Fleet& fleet, const Hooks& hooks) {
    std::vector<Record> records;
    records.reserve(pilots.size());  // The tasks point into it.
    std::vector<Task> tasks;
    for (const Pilot* pilot : pilots) {
        records.push_back({pilot->point(), Pilot::seed, {}, 0, {}, {}});
        tasks.push_back({&records.back(), RangeSet(Pilot::trials), false});
    }
    if (!run_tasks(std::move(tasks), fleet, {.hooks = hooks}).finished) return false;
    for (std::size_t index = 0; index < pilots.size(); ++index) pilots[index]->take(records[index].tally);
    return true;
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

bool find_step_limits(std::vector<Point>& points, const std::vector<Record>& stored, const Fleet& fleet,
                      const Hooks& hooks) {
    std::map<Point, std::uint64_t> known;
    for (const Record& record : stored) {
        if (record.is_piloted) known[without_limit(record.point)] = record.point.max_steps;
    }
    std::map<Point*, Pilot> pilots;
    for (Point& point : points) {
        if (const auto found = known.find(point); found != known.end()) point.max_steps = found->second;
        if (point.max_steps == 0) pilots.emplace(&point, point);
    }
    const Stopwatch clock;
    Hooks own{.cancel = hooks.cancel};
    if (hooks.on_progress) {
        own.on_progress = [&](const Progress& /*of_pilots*/) {
            hooks.on_progress({.points = points.size(), .seconds = clock.seconds(), .open_ended = true});
        };
    }
    std::vector<Pilot*> open = mapped(pilots, [](auto& one) { return &one.second; });
    while (true) {
        std::erase_if(open, [](const Pilot* pilot) { return pilot->is_done(); });
        if (open.empty()) break;
        if (!try_next_limits(open, fleet, own)) return false;
    }
    for (const auto& [point, pilot] : pilots) point->max_steps = pilot.point().max_steps;
    return true;
}

void adopt_step_limits(std::vector<Record>& records, const std::vector<Point>& found) {
    // All the seeds of a point go together, since they share its number.
    std::map<Point, bool> has_censored;
    for (const Record& record : records) has_censored[record.point] |= record.tally.censored > 0;
    std::map<Point, std::uint64_t> raised;
    for (const Point& point : found) {
        Point lower = point;
        lower.max_steps = step_limit(without_limit(point));
        const auto stored = has_censored.find(lower);
        if (stored != has_censored.end() && !stored->second && !has_censored.contains(point))
            raised[lower] = point.max_steps;
    }
    for (Record& record : records) {
        if (const auto higher = raised.find(record.point); higher != raised.end())
            record.point.max_steps = higher->second;
    }
}

}  // namespace ringmarch::detail

void ringmarch::validate_experiment(const Experiment& experiment) { detail::settled(experiment); }
