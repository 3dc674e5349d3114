#pragma once

/// Who takes the jobs of a scheduler: the threads of this process, and other ranks.

#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "engines/fleet.hpp"
#include "ringmarch/cluster.hpp"
#include "scheduling/scheduler.hpp"

namespace ringmarch::detail {

/// What a job's `task` stands for.
struct Subject {
    Point point;
    std::uint64_t seed = 0;
    std::size_t number = 0;
    std::optional<double> resolution{};
    std::vector<std::uint64_t> at{};
};

inline std::vector<Subject> subjects_of(const std::vector<Task>& tasks) {
    return mapped(tasks, [](const Task& task) {
        const Record& record = *task.record;
        return Subject{record.point, record.seed, record.number, resolution_of(record.tally), record.tally.observed.at};
    });
}

struct JobRequest {
    std::uint64_t width = 1;     ///< Of the worker's engine.
    bool takes_batches = false;  ///< It has a GPU. Any other engine gets one job at a time.
};

/// A worker's last word, when its GPU has failed.
struct Withdrawal {
    std::vector<Job> jobs;  ///< For other workers to do.
    Message cause;
    std::size_t successors = 0;  ///< The CPU workers that begin now, since this was its process's last.
};

/// Where workers get their jobs: the dispatcher, or a line to it. All calls are thread-safe.
class JobSource : Pinned {
  public:
    virtual ~JobSource() = default;

    /// Waits for jobs. None means that there will be no more.
    virtual std::vector<Job> take(JobRequest request) = 0;
    virtual void give(std::vector<JobResult> results) = 0;
    virtual void withdraw(Withdrawal withdrawal) = 0;
    virtual void fail(std::exception_ptr error) = 0;
    /// Makes every `take` give nothing from now on.
    virtual void close() = 0;
};

/// A thread for each engine. Destroying them abandons the jobs that are running.
class Workers : Pinned {
  public:
    Workers(const Fleet& fleet, const std::vector<Subject>& subjects, JobSource& source);
    ~Workers() { stop(); }

  private:
    void start(const Fleet& fleet, std::vector<std::jthread>& threads);

    void stop() {
        cancel_ = true;
        source_.close();
        threads_.clear();
        successor_threads_.clear();
    }

    void work(Engine& engine);
    /// None if they were cancelled.
    std::vector<JobResult> run(Engine& engine, std::span<const Job> jobs, std::uint64_t width) const;
    void withdraw(Withdrawal withdrawal);

    const Fleet& fleet_;
    const std::vector<Subject>& subjects_;
    JobSource& source_;
    std::atomic<bool> cancel_ = false;
    std::atomic<std::size_t> working_;  ///< Of the fleet's engines, those that have not failed.
    std::vector<std::jthread> threads_;
    // The last of `threads_` to withdraw sets these.
    Fleet successor_;
    std::vector<std::jthread> successor_threads_;
};

/// Shares a scheduler among threads. While it lives, the records may only be read through it.
class Dispatcher final : public JobSource {
  public:
    /// If trials are listed, it keeps each job's result until that is taken.
    Dispatcher(std::vector<Task> tasks, std::size_t workers, Listing listing)
        : scheduler_(std::move(tasks), listing), workers_(workers) {}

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

    void note_failure(const Message& cause) {
        if (std::ranges::none_of(failures_, [&](const Message& known) { return known.text() == cause.text(); }))
            failures_.push_back(cause);
    }

    [[nodiscard]] bool can_list() const {
        return !unlisted_.empty() && (closed_ || unlisted_.begin()->first == next_to_list_);
    }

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

// What the ranks say to each other. Rank 0 leads: it alone schedules and stores.

struct Hello {
    std::size_t workers = 0;
    std::uint32_t fingerprint = 0;
};
/// A rank's last message.
struct Goodbye {
    std::optional<Message> failure;
    bool cancelled = false;
};
struct Dismissal {};

using RankMessage =
    std::variant<Hello, JobRequest, std::vector<JobResult>, Withdrawal, Goodbye, std::vector<Job>, Dismissal>;

std::vector<std::uint8_t> encode(const RankMessage& message);
RankMessage decode(const std::vector<std::uint8_t>& bytes);

/// Rank 0's side: it passes jobs to the other ranks' workers as they come free.
class Leader {
  public:
    Leader(Cluster& cluster, Dispatcher& dispatcher, std::uint32_t fingerprint)
        : cluster_(cluster), dispatcher_(dispatcher), fingerprint_(fingerprint) {
        dispatcher.await_ranks(cluster.membership().size - 1);
    }

    /// Handles what has arrived, without waiting. Throws if a rank has failed.
    void serve();
    /// Whether a rank has left because it was cancelled.
    [[nodiscard]] bool was_cancelled() const { return cancelled_; }

    /// Tells the other ranks that the work is done, and waits for their goodbyes.
    void dismiss();

  private:
    void handle(int rank, RankMessage message);

    Cluster& cluster_;
    Dispatcher& dispatcher_;
    std::uint32_t fingerprint_;
    std::deque<std::pair<int, JobRequest>> waiting_;
    std::set<int> departed_;
    bool cancelled_ = false;
};

inline constexpr int leader_rank = 0;

/// The side of a rank other than 0: it runs the leader's jobs until it is dismissed or cancelled.
/// Returns the goodbye that it then owes the leader.
Goodbye work_until_dismissed(Cluster& cluster, const Fleet& fleet, const std::vector<Subject>& subjects,
                             std::uint32_t fingerprint, const std::atomic<bool>* cancel);

}  // namespace ringmarch::detail
