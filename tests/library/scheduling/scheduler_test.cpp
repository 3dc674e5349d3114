#include "scheduling/scheduler.hpp"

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

}  // namespace
}  // namespace ringmarch::detail
