#include "experiment/dispatcher.hpp"

namespace ringmarch::detail {

Dispatcher::Dispatcher(std::vector<Task> tasks, std::size_t workers, TrialListener listener)
    : scheduler_(std::move(tasks), static_cast<bool>(listener)), workers_(workers), listener_(std::move(listener)) {}

std::optional<Job> Dispatcher::assign(std::uint64_t width) {
    // Otherwise one slow job would let the results behind it pile up without bound.
    if (closed_ || out_of_order_.size() > 2 * workers_) return std::nullopt;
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
    if (listener_ && !error_) {
        out_of_order_.emplace(result.job.serial, std::move(result));
        try {
            while (const auto next = out_of_order_.extract(next_to_list_)) {
                listener_(next.mapped());
                ++next_to_list_;
            }
        } catch (...) {
            // Recorded under this lock, so that the run cannot be seen to finish first.
            error_ = std::current_exception();
        }
    }
    changed_.notify_all();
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

void Dispatcher::add_workers(std::size_t count) {
    const std::scoped_lock lock(mutex_);
    workers_ += count;
}

bool Dispatcher::wait_until_finished(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [&] { return error_ || scheduler_.finished(); });
    if (error_) std::rethrow_exception(error_);
    return scheduler_.finished();
}

Progress Dispatcher::progress() {
    const std::scoped_lock lock(mutex_);
    return scheduler_.progress();
}

std::map<const Record*, Record> Dispatcher::take_changed() {
    const std::scoped_lock lock(mutex_);
    std::map<const Record*, Record> copies;
    for (const Record* record : scheduler_.take_changed()) copies.emplace(record, *record);
    return copies;
}

}  // namespace ringmarch::detail
