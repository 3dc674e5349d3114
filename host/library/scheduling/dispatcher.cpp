#include "scheduling/dispatcher.hpp"

#include <numeric>

#include "system/processor.hpp"

namespace ringmarch::detail {

Workers::Workers(const Fleet& fleet, const std::vector<Subject>& subjects, JobSource& source)
    : fleet_(fleet), subjects_(subjects), source_(source), working_(fleet.engines.size()) {
    try {
        start(fleet, threads_);
    } catch (...) {
        stop();
        throw;
    }
}

void Workers::start(const Fleet& fleet, std::vector<std::jthread>& threads) try {
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        threads.emplace_back([this, own = engine.get()] {
            try {
                work(*own);
            } catch (...) {
                source_.fail(std::current_exception());
            }
        });
    }
} catch (const std::system_error& error) {
    throw Error(Message{"cannot start another thread; lower ", Mention{"threads"}, ": ", error.what()});
}

void Workers::work(Engine& engine) {
    std::vector<Job> jobs;
    try {
        // The next point is not known yet; the last one is nearly always like it.
        JobRequest request{subjects_.empty() ? 1 : engine.width(subjects_.front().point), engine.device().has_value()};
        while (!(jobs = source_.take(request)).empty()) {
            // In the order of the sweep, like points lie side by side in a batch.
            std::ranges::stable_sort(jobs, {}, &Job::task);
            request.width = engine.width(subjects_.at(jobs.front().task).point);
            std::vector<JobResult> results = run(engine, jobs, request.width);
            if (results.empty()) return;
            source_.give(std::move(results));
        }
    } catch (const GpuFailure& failure) {
        withdraw({std::move(jobs), failure.message()});
    }
}

std::vector<JobResult> Workers::run(Engine& engine, std::span<const Job> jobs, std::uint64_t width) const {
    std::vector<JobResult> results(jobs.size());
    std::vector<PointRange> ranges;
    std::map<std::size_t, Point> points;  // The jobs of a task share one.
    std::uint64_t trials = 0;
    for (const Job& job : jobs) {
        const Subject& subject = subjects_.at(job.task);
        std::vector<TrialResult>* const list = job.lists_trials ? &results[ranges.size()].trials : nullptr;
        Point& point = points.try_emplace(job.task, subject.point).first->second;
        point.max_steps = job.max_steps;
        ranges.push_back(
            {&point, subject.seed, job.range, {&cancel_, list, job.estimator, subject.resolution, subject.at}});
        trials += job.range.size();
    }
    const Stopwatch clock;
    std::optional<std::vector<Tally>> tallies = engine.run_together(ranges);
    if (!tallies) return {};
    const double seconds = clock.seconds();

    std::vector<double> efforts(jobs.size(), 1);
    // A batch's time is divided among its jobs by these.
    for (std::size_t job = 0; job < jobs.size() && jobs.size() > 1; ++job) {
        const Tally& tally = (*tallies)[job];
        efforts[job] =
            effort_of(*ranges[job].point, static_cast<double>(tally.steps), static_cast<double>(tally.trials()));
    }
    const double all_effort = std::accumulate(efforts.begin(), efforts.end(), 0.0);
    for (std::size_t job = 0; job < jobs.size(); ++job) {
        results[job] = {jobs[job], std::move((*tallies)[job]), std::min(width, trials),
                        seconds * efforts[job] / all_effort, std::move(results[job].trials)};
    }
    return results;
}

void Workers::withdraw(Withdrawal withdrawal) {
    if (--working_ > 0 || !fleet_.make_successor) {
        source_.withdraw(std::move(withdrawal));
        return;
    }
    successor_ = fleet_.make_successor();
    withdrawal.successors = successor_.engines.size();
    source_.withdraw(std::move(withdrawal));
    start(successor_, successor_threads_);
}

std::vector<Job> Dispatcher::assign(JobRequest request) {
    if (!closed_ && !given_back_.empty()) {
        const Job job = given_back_.front();
        given_back_.pop_front();
        return {job};
    }
    // Otherwise a slow job or a slow listener would let the results pile up without bound.
    const bool piled_up = unlisted_.size() > 2 * workers_ && unlisted_trials_ > most_listed_trials;
    if (closed_ || piled_up) return {};
    if (request.takes_batches) return scheduler_.assign_batch(request.width, workers_);
    const std::optional<Job> job = scheduler_.assign(request.width, workers_);
    return job ? std::vector{*job} : std::vector<Job>{};
}

std::vector<Job> Dispatcher::take(JobRequest request) {
    std::unique_lock lock(mutex_);
    std::vector<Job> jobs;
    changed_.wait(lock, [&] {
        jobs = assign(request);
        return !jobs.empty() || closed_;
    });
    return jobs;
}

std::vector<Job> Dispatcher::try_take(JobRequest request) {
    const std::scoped_lock lock(mutex_);
    return assign(request);
}

void Dispatcher::give(std::vector<JobResult> results) {
    const std::scoped_lock lock(mutex_);
    for (JobResult& result : results) {
        unlisted_trials_ += result.trials.size();
        if (result.job.lists_trials) unlisted_[result.job.serial] = {result.job, {}, 1, 0, std::move(result.trials)};
        scheduler_.complete(std::move(result));
    }
    changed_.notify_all();
}

void Dispatcher::withdraw(Withdrawal withdrawal) {
    const std::scoped_lock lock(mutex_);
    // A listed job must keep its place in the list. Any other is cut anew, to suit the worker that takes it.
    for (const Job& job : withdrawal.jobs) job.lists_trials ? given_back_.push_back(job) : scheduler_.take_back(job);
    workers_ = workers_ - 1 + withdrawal.successors;
    if (workers_ == 0 && awaited_ranks_ == 0) {
        if (!error_) error_ = std::make_exception_ptr(Error(withdrawal.cause));
    } else {
        note_failure(withdrawal.cause);
        if (withdrawal.successors > 0) note_failure(Message("with no GPU left, the CPU takes over"));
    }
    changed_.notify_all();
}

std::vector<Message> Dispatcher::failures() {
    const std::scoped_lock lock(mutex_);
    return failures_;
}

void Dispatcher::fail(std::exception_ptr error) {
    const std::scoped_lock lock(mutex_);
    if (!error_) error_ = std::move(error);
    changed_.notify_all();
}

void Dispatcher::close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    changed_.notify_all();
}

void Dispatcher::await_ranks(int count) {
    const std::scoped_lock lock(mutex_);
    awaited_ranks_ = count;
}

void Dispatcher::add_workers(std::size_t count) {
    const std::scoped_lock lock(mutex_);
    --awaited_ranks_;
    workers_ += count;
}

bool Dispatcher::wait_until_finished(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [&] { return error_ || scheduler_.finished() || can_list(); });
    if (error_) std::rethrow_exception(error_);
    return scheduler_.finished();
}

Progress Dispatcher::progress() {
    const std::scoped_lock lock(mutex_);
    return scheduler_.progress();
}

bool Dispatcher::has_many_bins() {
    const std::scoped_lock lock(mutex_);
    return scheduler_.has_many_bins();
}

std::optional<JobResult> Dispatcher::take_to_list() {
    const std::scoped_lock lock(mutex_);
    if (!can_list()) return std::nullopt;
    ++next_to_list_;
    unlisted_trials_ -= unlisted_.begin()->second.trials.size();
    changed_.notify_all();
    return std::move(unlisted_.extract(unlisted_.begin()).mapped());
}

std::map<const Record*, Record> Dispatcher::take_changed() {
    const std::scoped_lock lock(mutex_);
    std::map<const Record*, Record> copies;
    for (const Record* record : scheduler_.take_changed()) copies.emplace(record, *record);
    return copies;
}

}  // namespace ringmarch::detail
