#include <bitset>
#include <random>

#include "experiment/ledger.hpp"
#include "session/progress_bar.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

TrialRange random_range(std::mt19937& random, std::uint64_t bound) {
    const std::uint64_t a = random() % (bound + 1);
    const std::uint64_t b = random() % (bound + 1);
    return {std::min(a, b), std::max(a, b)};
}

void fill_record(Record& record, const RangeSet& trials) {
    for (const TrialRange& range : trials.ranges())
        record.tally += make_engine(Backend::cpu)->run(record.point, record.seed, range);
    record.done.add(trials);
}

Record record_of(const RangeSet& trials, std::uint64_t seed = 0) {
    Record record{erratic_point(4, 2, Density{0.5}, 0.2, 20), seed, {200, {}}, 200, {}, {}};
    fill_record(record, trials);
    return record;
}

void replay_here(const std::vector<Task>& tasks) {
    for (const Task& task : tasks) fill_record(*task.record, task.wanted);
}

TEST(RangeSets, BehaveLikeSetsOfNumbers) {
    std::mt19937 random(1);
    RangeSet set;
    std::bitset<40> model;
    for (int change = 0; change < 5000; ++change) {
        const TrialRange range = random_range(random, model.size());
        const bool adds = random() % 2 == 0;
        adds ? set.add(range) : set.remove(range);
        for (std::uint64_t trial = range.begin; trial < range.end; ++trial) model[trial] = adds;
        ASSERT_EQ(set.size(), model.count());
        ASSERT_EQ(set.ranges().size(), (model & ~(model << 1)).count());
        for (std::size_t trial = 0; trial < model.size(); ++trial) ASSERT_EQ(set.contains(trial), model[trial]);
    }
}

TEST(Merging, CountsEachTrialOnceWhateverTheOverlaps) {
    std::mt19937 random(2);
    for (int round = 0; round < 200; ++round) {
        std::vector<std::vector<Record>> stores;
        RangeSet all;
        for (int store = 0; store < 4; ++store) {
            RangeSet trials(random_range(random, 200));
            trials.remove(random_range(random, 200));
            all.add(trials);
            stores.push_back({record_of(trials)});
        }
        EXPECT_TRUE(merge_records(stores, replay_here) == std::vector{record_of(all)});
    }
}

TEST(Merging, RunsNothingForDisjointOrRepeatedStores) {
    const Record first = record_of(RangeSet({0, 80}));
    const auto never = [](const std::vector<Task>&) { FAIL(); };
    const std::vector<Record> merged =
        merge_records({{first}, {record_of(RangeSet({80, 150}))}, {first}, {record_of(RangeSet({0, 9}), 1)}}, never);
    ASSERT_EQ(merged.size(), 2U);
    EXPECT_EQ(merged[0].missing(), RangeSet({150, 200}));
}

TEST(Merging, RefusesStoresThatContradictEachOther) {
    Record wrong = record_of(RangeSet({0, 80}));
    ++wrong.tally.steps;
    EXPECT_THAT([&] { merge_records({{record_of(RangeSet({0, 80}))}, {wrong}}, replay_here); },
                refuses_with("different results"));
}

TEST(Scheduling, HandsOutOnlyTheMissingTrialsAndEachOnce) {
    Record record = record_of(RangeSet({50, 120}));
    Scheduler scheduler({{&record, RangeSet({0, 200}), false}}, false);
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

TEST(Progress, ShowsTheRateAndTheTimeLeft) {
    EXPECT_EQ(progress_line({25'000, 75'000, 1, 4}, 10, false),
              "[#####...............]  25%  2.5 k trials/s  30 s left  1/4 points");
}

}  // namespace
}  // namespace ringmarch::detail
