#include "support/records.hpp"

#include "experiment/parts.hpp"

namespace ringmarch::detail {
namespace {

bool replay_here(const std::vector<Task>& tasks, std::uint64_t /*uncounted*/) {
    for (const Task& task : tasks) fill_record(*task.record, task.wanted);
    return true;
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

TEST(Merging, CountsEachTrialsControlsOnceWhicheverStoresHaveThem) {
    const auto record_with = [](const RangeSet& counted, const RangeSet& others, Estimator last) {
        Record record = record_of({});
        record.tally = empty_tally(0.25);
        fill_record(record, others.without(counted));
        record.demand.estimator = Estimator::controlled;
        fill_record(record, counted);
        record.demand.estimator = last;
        return record;
    };
    std::mt19937 random(3);
    for (int round = 0; round < 200; ++round) {
        std::vector<std::vector<Record>> stores;
        RangeSet all;
        RangeSet counted;
        for (const Estimator last : {Estimator::plain, Estimator::controlled, Estimator::plain}) {
            stores.push_back(
                {record_with(RangeSet(random_range(random, 200)), RangeSet(random_range(random, 200)), last)});
            all.add(stores.back().front().done);
            counted.add(stores.back().front().counted);
        }
        EXPECT_TRUE(merge_records(stores, replay_here, Estimator::controlled) ==
                    std::vector{record_with(all, {}, Estimator::controlled)});
        for (const Estimator estimator : {Estimator::plain, Estimator::automatic}) {
            EXPECT_TRUE(merge_records(stores, replay_here, estimator) ==
                        std::vector{record_with(counted, all, Estimator::plain)});
        }
    }
}

TEST(Merging, RunsNothingForDisjointOrRepeatedStores) {
    const Record first = record_of(RangeSet({0, 80}));
    const auto never = [](const std::vector<Task>&, std::uint64_t) {
        ADD_FAILURE();
        return true;
    };
    const std::vector<Record> merged =
        merge_records({{first}, {record_of(RangeSet({80, 150}))}, {first}, {record_of(RangeSet({0, 9}), 1)}}, never)
            .value();
    ASSERT_EQ(merged.size(), 2U);
    EXPECT_EQ(merged[0].missing(), RangeSet({150, 200}));
}

TEST(Merging, RefusesStoresThatContradictEachOther) {
    Record wrong = record_of(RangeSet({0, 80}));
    ++wrong.tally.steps;
    EXPECT_THAT([&] { merge_records({{record_of(RangeSet({0, 80}))}, {wrong}}, replay_here); },
                refuses_with("different results"));
}

}  // namespace
}  // namespace ringmarch::detail
