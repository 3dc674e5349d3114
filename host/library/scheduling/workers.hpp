#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <thread>
#include <vector>

#include "ringmarch/message.hpp"
#include "scheduling/scheduler.hpp"

namespace ringmarch::detail {

/// What a job's `task` stands for.
struct Subject {
    Point point;
    std::uint64_t seed = 0;
    std::size_t number = 0;
    Estimator estimator = Estimator::plain;
    std::optional<double> resolution{};
    std::vector<std::uint64_t> at{};
};

std::vector<Subject> subjects_of(const std::vector<Task>& tasks);

/// A worker's last word, when its GPU has failed.
struct Withdrawal {
    std::optional<Job> job;  ///< For another worker to do.
    Message cause;
};

/// Where workers get their jobs: the dispatcher, or a line to it. All calls are thread-safe.
class JobSource {
  public:
    JobSource() = default;
    JobSource(const JobSource&) = delete;
    JobSource& operator=(const JobSource&) = delete;
    virtual ~JobSource() = default;

    /// Waits for a job. Nothing means that there will be no more.
    virtual std::optional<Job> take(std::uint64_t width) = 0;
    virtual void give(JobResult result) = 0;
    virtual void withdraw(Withdrawal withdrawal) = 0;
    virtual void fail(std::exception_ptr error) = 0;
    /// Makes every `take` give nothing from now on.
    virtual void close() = 0;
};

/// A thread for each engine. Destroying them abandons the jobs that are running.
class Workers {
  public:
    Workers(const std::vector<std::unique_ptr<Engine>>& engines, const std::vector<Subject>& subjects,
            JobSource& source);
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers() { stop(); }

  private:
    void work(Engine& engine) const;
    void stop();

    const std::vector<Subject>& subjects_;
    JobSource& source_;
    std::atomic<bool> cancel_ = false;
    std::vector<std::jthread> threads_;
};

}  // namespace ringmarch::detail
