#include "scheduling/scheduler.hpp"

#include <ranges>

#include "experiment/parts.hpp"
#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

TEST(Scheduling, HandsOutOnlyTheMissingTrialsAndEachOnce) {
    Record record = record_of(RangeSet({50, 120}));
    Scheduler scheduler({{&record, RangeSet({0, 200}), false}}, {});
    std::vector<Job> jobs;
    while (const std::optional<Job> job = scheduler.assign(4, 6)) jobs.push_back(*job);
    EXPECT_GE(jobs.size(), 6U);
    EXPECT_EQ(scheduler.progress().trials_left, 130);
    for (; !jobs.empty(); jobs.pop_back()) {
        EXPECT_FALSE(scheduler.finished());
        scheduler.complete({jobs.back(), record_of(RangeSet(jobs.back().range)).tally, 4, 1, {}});
    }
    EXPECT_TRUE(scheduler.finished());
    EXPECT_EQ(scheduler.progress().trials_done, 130);
    EXPECT_TRUE(record == record_of(RangeSet({0, 200})));
}

/// A clock and one worker with 8 lanes, whose jobs end with two idle rounds.
struct ModelWorker {
    /// Returns false once there is no job.
    bool work(Scheduler& scheduler, const std::function<double(std::size_t)>& round_seconds) {
        const std::optional<Job> job = scheduler.assign(8, 1);
        if (!job) return false;
        const double taken = round_seconds(job->task) * (static_cast<double>(job->range.size()) / 8 + 2);
        Tally tally;
        tally.censored = job->range.size();
        scheduler.complete({*job, tally, 8, taken, {}});
        seconds += taken;
        return true;
    }

    double seconds = 0;
};

TEST(Scheduling, AdvancesAllPointsTogetherInFewJobs) {
    const Experiment sweep{points_of({.p = parse_real_sweep("0.001:1:0.001")}), 10'000};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, records_for(sweep, records)), {});
    const auto round_seconds = [](std::size_t task) { return task < 100 ? 2e-3 : 2e-4; };
    const double ideal = (100 * 2e-3 + 900 * 2e-4) * 10'000 / 8;
    const auto trials_of = [](const Record& record) { return record.done.size(); };
    ModelWorker worker;
    for (int jobs = 0; jobs < 16; ++jobs) worker.work(scheduler, round_seconds);
    EXPECT_GT(trials_of(records[896]), 0U) << "the first jobs do not span the sweep";
    for (const double share : {0.005, 0.1, 0.5}) {
        while (worker.seconds < share * ideal) worker.work(scheduler, round_seconds);
        EXPECT_GT(static_cast<double>(trials_of(std::ranges::min(records, {}, trials_of))), share * 10'000 / 16);
        if (share > 0.01) {
            EXPECT_NEAR(scheduler.progress().share_done.value(), share, 0.2 * share);
        }
    }
    while (worker.work(scheduler, round_seconds)) {
    }
    EXPECT_TRUE(scheduler.finished());
    EXPECT_LT(worker.seconds, 1.015 * ideal);
}

TEST(Scheduling, SparesAQuickSweepMostSecondJobs) {
    const Experiment sweep{points_of({.p = parse_real_sweep("0.001:1:0.001")}), 200};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, records_for(sweep, records)), {});
    ModelWorker worker;
    int jobs = 0;
    while (worker.work(scheduler, [](std::size_t /*task*/) { return 5e-5; })) ++jobs;
    EXPECT_TRUE(scheduler.finished());
    EXPECT_LT(jobs, 1'050);
}

TEST(Scheduling, StopsTrustingCheapPointsOnceOthersProveSlow) {
    const Experiment sweep{points_of({.p = parse_real_sweep("0.001:1:0.001")}), 10'000};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, records_for(sweep, records)), {});
    ModelWorker worker;
    // The odd points come last in a pass, and one round of each takes 1.5 s in all.
    for (int jobs = 0; jobs < 1'000; ++jobs)
        worker.work(scheduler, [](std::size_t task) { return task % 2 == 0 ? 1e-6 : 1e-3; });
    EXPECT_TRUE(std::ranges::none_of(records, [](const Record& record) { return record.done.empty(); }));
    EXPECT_LT(worker.seconds, 2 + 1.5);
}

TEST(Scheduling, GivesNewPointsOfAStoreTheirTurnFirst) {
    Record old = record_of(RangeSet({0, 100}));
    Record added = record_of({}, 1);
    const std::vector<Task> tasks{{&old, RangeSet({0, 200})}, {&added, RangeSet({0, 200})}};
    EXPECT_EQ(Scheduler(tasks, {}).assign(8, 1).value().task, 1U);
    EXPECT_EQ(Scheduler(tasks, {.point_by_point = true}).assign(8, 1).value().task, 0U);
}

TEST(Scheduling, ForeseesTheTrialsThatAPrecisionNeeds) {
    const Experiment experiment{
        .points = {erratic_point(6, 2, Density{0.5}, 0.3)}, .precision = 0.005, .estimator = Estimator::plain};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(experiment, records_for(experiment, records)), {});
    std::vector<Progress> reports;
    while (const std::optional<Job> job = scheduler.assign(8, 1)) {
        const Tally tally = make_engine(Backend::cpu)->run(records[0].point, 0, job->range);
        scheduler.complete({*job, tally, 8, 1e-4 * static_cast<double>(job->range.size()), {}});
        reports.push_back(scheduler.progress());
    }
    ASSERT_GT(reports.size(), 20U);
    for (const Progress& report : reports) {
        const double share = report.trials_done / reports.back().trials_done;
        EXPECT_NEAR(report.share_done.value(), share, 0.3 * share + 0.001);
    }
}

/// The eight streams of a GPU with 135,168 lanes. They ask in turn, and then finish in turn.
struct ModelGpu {
    static constexpr std::uint64_t lanes = 135'168 / 8;

    /// Returns the batches of this turn.
    static std::vector<std::vector<Job>> work(Scheduler& scheduler, const std::function<Tally(const Job&)>& tally_of) {
        std::vector<std::vector<Job>> batches;
        for (int stream = 0; stream < 8; ++stream) {
            if (std::vector<Job> jobs = scheduler.assign_batch(lanes, 8); !jobs.empty()) batches.push_back(jobs);
        }
        for (const Job& job : batches | std::views::join)
            scheduler.complete({job, tally_of(job), lanes, 0.01 * static_cast<double>(job.range.size()) / lanes, {}});
        return batches;
    }

    static Tally censored(const Job& job) {
        Tally tally;
        tally.censored = job.range.size();
        return tally;
    }
};

TEST(Scheduling, FillsAGpuWithBatchesOfOneShapeWhoseFirstSpanTheSweep) {
    const Experiment sweep{points_of({.n = {20, 30}, .p = parse_real_sweep("0.001:1:0.001")}), 10'000};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, records_for(sweep, records)), {});
    std::vector<std::vector<Job>> batches = ModelGpu::work(scheduler, ModelGpu::censored);
    EXPECT_TRUE(std::ranges::none_of(records, [](const Record& record) { return record.done.empty(); }));
    EXPECT_LT(scheduler.progress().trials_done, 0.1 * 2000 * 10'000);
    while (!scheduler.finished())
        std::ranges::move(ModelGpu::work(scheduler, ModelGpu::censored), std::back_inserter(batches));
    EXPECT_LE(batches.size(), 20U);
    for (const std::vector<Job>& jobs : batches) {
        std::uint64_t trials = 0;
        for (const Job& job : jobs) {
            trials += job.range.size();
            EXPECT_EQ(records[job.task].point.n, records[jobs.front().task].point.n);
        }
        EXPECT_GE(trials, 7 * ModelGpu::lanes);
    }
    for (const Record& record : records) EXPECT_EQ(record.done, RangeSet({0, 10'000}));
}

TEST(Scheduling, KeepsABatchInOrderForAListenerThatCannotSort) {
    Experiment sweep{points_of({.p = {0.1, 0.2, 0.3, 0.4, 0.5}}), 50'000};
    sweep.points[3].n = 31;
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, records_for(sweep, records)), {.trials = true, .point_by_point = true});
    std::vector<std::pair<std::size_t, std::uint64_t>> begun;
    while (!scheduler.finished()) {
        for (const std::vector<Job>& jobs : ModelGpu::work(scheduler, ModelGpu::censored)) {
            for (const Job& job : jobs) begun.emplace_back(job.task, job.range.begin);
        }
    }
    EXPECT_TRUE(std::ranges::is_sorted(begun));
}

TEST(Scheduling, AGpuRunsAheadOfAPrecisionAndStillStopsWhereTheCpuDoes) {
    const Experiment experiment{.points = points_of({.n = {6}, .k = {2}, .p = parse_real_sweep("0.2:0.8:lin24")}),
                                .precision = 0.02,
                                .hardware = {.backend = Backend::cpu},
                                .estimator = Estimator::plain};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(experiment, records_for(experiment, records)), {});
    const std::unique_ptr<Engine> engine = make_engine(Backend::cpu);
    double trials_run = 0;
    int turns = 0;
    for (; !scheduler.finished(); ++turns) {
        ModelGpu::work(scheduler, [&](const Job& job) {
            trials_run += static_cast<double>(job.range.size());
            return engine->run(records[job.task].point, 0, job.range);
        });
    }
    double trials_kept = 0;
    for (const Record* record = records.data(); const PointResult& expected : run(experiment).points) {
        EXPECT_TRUE(record++->tally == expected.tally);
        trials_kept += static_cast<double>(expected.tally.trials());
    }
    EXPECT_LE(turns, 4);
    EXPECT_EQ(scheduler.progress().trials_done, trials_kept);
    EXPECT_EQ(scheduler.progress().trials_left, 0);
    EXPECT_THAT(trials_run / trials_kept, testing::AllOf(testing::Gt(1), testing::Lt(1.15)));
}

TEST(Scheduling, CutsAJobThatWasTakenBackToSuitTheNextWorker) {
    Record record = record_of({});
    Scheduler scheduler({{&record, RangeSet({0, 1'000'000}), false}}, {});
    scheduler.take_back(scheduler.assign_batch(ModelGpu::lanes, 1).front());
    EXPECT_EQ(scheduler.assign(8, 1).value().range, (TrialRange{0, 8}));
}

}  // namespace
}  // namespace ringmarch::detail
