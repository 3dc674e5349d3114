#include "experiment/ledger.hpp"

#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

bool replay_here(const std::vector<Task>& tasks) {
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

TEST(Merging, RunsNothingForDisjointOrRepeatedStores) {
    const Record first = record_of(RangeSet({0, 80}));
    const auto never = [](const std::vector<Task>&) {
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
