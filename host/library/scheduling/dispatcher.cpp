#include "scheduling/dispatcher.hpp"

#include <algorithm>

namespace ringmarch::detail {

Dispatcher::Dispatcher(std::vector<Task> tasks, std::size_t workers, Listing listing)
    : scheduler_(std::move(tasks), listing), workers_(workers) {}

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

void Dispatcher::note_failure(const Message& cause) {
    if (std::ranges::none_of(failures_, [&](const Message& known) { return known.text() == cause.text(); }))
        failures_.push_back(cause);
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

bool Dispatcher::can_list() const {
    return !unlisted_.empty() && (closed_ || unlisted_.begin()->first == next_to_list_);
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
