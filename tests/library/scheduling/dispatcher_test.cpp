#include "scheduling/dispatcher.hpp"

#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

/// In a real run, each call is ordered by the lock of the call before it, which hides a missing one from TSan. So here
/// each has a thread that makes no other.
TEST(Dispatching, TakesEveryCallFromAThreadOfItsOwn) {
    constexpr std::uint64_t trials = 200;
    std::vector<Record> records(40, record_of({}));
    std::vector<Task> tasks;
    tasks.reserve(records.size());
    for (Record& record : records) tasks.push_back({&record, RangeSet({0, trials})});
    const Record whole = record_of(RangeSet({0, trials}));

    Dispatcher dispatcher(tasks, 3, {.trials = true});
    const auto work = [&](const std::vector<Job>& jobs) {
        for (const Job& job : jobs) {
            dispatcher.give(
                {{job, record_of(RangeSet(job.range)).tally, 1, 1, std::vector<TrialResult>(job.range.size())}});
        }
    };
    std::size_t listed = 0;
    const std::vector<std::function<void()>> calls{
        [&] { work(dispatcher.take({})); },
        [&] { work(dispatcher.take({})); },
        [&] { work(dispatcher.try_take({})); },
        [&] { EXPECT_EQ(dispatcher.progress().points, tasks.size()); },
        [&] { EXPECT_FALSE(dispatcher.has_many_bins()); },
        [&] { EXPECT_TRUE(dispatcher.failures().empty()); },
        [&] { EXPECT_LE(dispatcher.take_changed().size(), tasks.size()); },
        [&] { listed += dispatcher.take_to_list().value_or(JobResult{}).trials.size(); }};
    std::vector<std::jthread> threads;
    threads.reserve(calls.size());
    for (const std::function<void()>& call : calls) {
        threads.emplace_back([&call](const std::stop_token& stop) {
            for (; !stop.stop_requested(); std::this_thread::yield()) call();
        });
    }
    while (!dispatcher.wait_until_finished(std::chrono::milliseconds(10))) std::this_thread::yield();
    dispatcher.close();
    threads.clear();

    while (const std::optional<JobResult> rest = dispatcher.take_to_list()) listed += rest->trials.size();
    EXPECT_EQ(listed, trials * tasks.size());
    for (const Record& record : records) EXPECT_TRUE(record == whole);
}

}  // namespace
}  // namespace ringmarch::detail
