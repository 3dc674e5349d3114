#pragma once

#include <random>

#include "experiment/parts.hpp"
#include "statistics/tally.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {

inline TrialRange random_range(std::mt19937& random, std::uint64_t bound) {
    const std::uint64_t a = random() % (bound + 1);
    const std::uint64_t b = random() % (bound + 1);
    return {std::min(a, b), std::max(a, b)};
}

inline void fill_record(Record& record, const RangeSet& trials) {
    const RunControl control{.estimator = record.demand.estimator, .resolution = resolution_of(record.tally)};
    for (const TrialRange& range : trials.ranges())
        record.tally += make_engine(Backend::cpu)->run(record.point, record.seed, range, control).value();
    record.done.add(trials);
    if (record.is_controlled()) record.counted.add(trials);
}

/// Runs the real scheduler, in this thread.
inline Record run_to_demand(const Point& point, std::uint64_t seed, const Demand& demand,
                            std::vector<Record> records = {}) {
    Experiment experiment{{point}, demand.trials, demand.precision, demand.confidence, seed};
    experiment.estimator = demand.estimator;
    Scheduler scheduler(tasks_of(experiment, records_for(experiment, records)), {});
    const std::unique_ptr<Engine> engine = make_engine(Backend::cpu);
    while (const std::optional<Job> job = scheduler.assign(16, 1)) {
        scheduler.complete(
            {*job, engine->run(point, seed, job->range, {.estimator = demand.estimator}).value(), 16, 0.01, {}});
    }
    EXPECT_TRUE(scheduler.finished());
    return records.front();
}

inline Record record_of(const RangeSet& trials, std::uint64_t seed = 0) {
    Record record{erratic_point(4, 2, Density{0.5}, 0.2, 20), seed, {200, {}}, 200, {}, {}};
    fill_record(record, trials);
    return record;
}

}  // namespace ringmarch::detail
