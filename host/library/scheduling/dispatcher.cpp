#include "scheduling/dispatcher.hpp"

#include <algorithm>

namespace ringmarch::detail {

Dispatcher::Dispatcher(std::vector<Task> tasks, std::size_t workers, Listing listing)
    : scheduler_(std::move(tasks), listing), workers_(workers) {}

std::optional<Job> Dispatcher::assign(std::uint64_t width) {
    if (!closed_ && !given_back_.empty()) {
        const Job job = given_back_.front();
        given_back_.pop_front();
        return job;
    }
    // Otherwise a slow job or a slow listener would let the results pile up without bound.
    const bool piled_up = unlisted_.size() > 2 * workers_ && unlisted_trials_ > most_listed_trials;
    if (closed_ || piled_up) return std::nullopt;
    return scheduler_.assign(width, workers_);
}

std::optional<Job> Dispatcher::take(std::uint64_t width) {
    std::unique_lock lock(mutex_);
    std::optional<Job> job;
    changed_.wait(lock, [&] {
        job = assign(width);
        return job || closed_;
    });
    return job;
}

std::optional<Job> Dispatcher::try_take(std::uint64_t width) {
    const std::scoped_lock lock(mutex_);
    return assign(width);
}

void Dispatcher::give(JobResult result) {
    const std::scoped_lock lock(mutex_);
    scheduler_.complete(result);
    unlisted_trials_ += result.trials.size();
    if (const Job job = result.job; job.lists_trials) unlisted_.emplace(job.serial, std::move(result));
    changed_.notify_all();
}

void Dispatcher::withdraw(Withdrawal withdrawal) {
    const std::scoped_lock lock(mutex_);
    if (withdrawal.job) given_back_.push_back(*withdrawal.job);
    if (--workers_ == 0 && awaited_ranks_ == 0) {
        if (!error_) error_ = std::make_exception_ptr(Error(withdrawal.cause));
    } else if (std::ranges::none_of(failures_,
                                    [&](const Message& known) { return known.text() == withdrawal.cause.text(); })) {
        failures_.push_back(std::move(withdrawal.cause));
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
