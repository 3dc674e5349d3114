#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>

#include "scheduling/workers.hpp"

namespace ringmarch::detail {

/// Shares a scheduler among threads. While it lives, the records may only be read through it.
class Dispatcher final : public JobSource {
  public:
    /// If trials are listed, it keeps each job's result until that is taken.
    Dispatcher(std::vector<Task> tasks, std::size_t workers, Listing listing);

    std::vector<Job> take(JobRequest request) override;
    void give(std::vector<JobResult> results) override;
    /// The run fails once no worker is left, and none can still come.
    void withdraw(Withdrawal withdrawal) override;
    void fail(std::exception_ptr error) override;
    void close() override;

    /// Like `take`, but gives nothing where that would wait.
    std::vector<Job> try_take(JobRequest request);
    /// Each of them will call `add_workers` once.
    void await_ranks(int count);
    void add_workers(std::size_t count);
    /// The distinct causes of the withdrawals so far.
    [[nodiscard]] std::vector<Message> failures();

    /// True once all work is done. Returns early if there is a result to list. Throws what a worker threw.
    bool wait_until_finished(std::chrono::milliseconds patience);
    [[nodiscard]] Progress progress();
    /// Whether some record's histogram has grown large.
    [[nodiscard]] bool has_many_bins();

    /// The next result, in the order that the jobs were handed out. Once closed, it skips the abandoned jobs.
    std::optional<JobResult> take_to_list();

    /// Copies of the records that changed since the last call, by the address of the original.
    std::map<const Record*, Record> take_changed();

  private:
    std::vector<Job> assign(JobRequest request);
    void note_failure(const Message& cause);
    [[nodiscard]] bool can_list() const;

    std::mutex mutex_;
    std::condition_variable changed_;
    Scheduler scheduler_;
    std::size_t workers_;
    int awaited_ranks_ = 0;
    std::deque<Job> given_back_;
    std::vector<Message> failures_;
    std::map<std::uint64_t, JobResult> unlisted_;
    std::size_t unlisted_trials_ = 0;
    std::uint64_t next_to_list_ = 0;
    std::exception_ptr error_;
    bool closed_ = false;
};

}  // namespace ringmarch::detail
