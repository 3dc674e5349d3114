#include "scheduling/scheduler.hpp"

#include "experiment/ledger.hpp"
#include "experiment/tasks.hpp"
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
    Scheduler scheduler(tasks_of(sweep, enrol(sweep, records)), {});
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
    Scheduler scheduler(tasks_of(sweep, enrol(sweep, records)), {});
    ModelWorker worker;
    int jobs = 0;
    while (worker.work(scheduler, [](std::size_t /*task*/) { return 5e-5; })) ++jobs;
    EXPECT_TRUE(scheduler.finished());
    EXPECT_LT(jobs, 1'050);
}

TEST(Scheduling, StopsTrustingCheapPointsOnceOthersProveSlow) {
    const Experiment sweep{points_of({.p = parse_real_sweep("0.001:1:0.001")}), 10'000};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(sweep, enrol(sweep, records)), {});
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
    const Experiment experiment{.points = {erratic_point(6, 2, Density{0.5}, 0.3)}, .precision = 0.005};
    std::vector<Record> records;
    Scheduler scheduler(tasks_of(experiment, enrol(experiment, records)), {});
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

}  // namespace
}  // namespace ringmarch::detail
