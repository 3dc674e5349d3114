#include "experiment/run_tasks.hpp"

#include <span>

#include "experiment/warnings.hpp"
#include "scheduling/leader.hpp"

namespace ringmarch::detail {
namespace {

constexpr double progress_seconds = 0.1;

Warning warning_of_failed(std::span<const Message> causes) {
    Warning warning{Warning::Kind::failed_gpu, {}, {}};
    for (const Message& cause : causes) warning.message += cause + "; ";
    warning.message += "the trials that were left undone go to the engines that still work";
    return warning;
}

/// The calling thread's part of a run: while the workers work, it serves the hooks and the other ranks.
class Supervisor {
  public:
    Supervisor(Dispatcher& dispatcher, const std::vector<Subject>& subjects, const RunParts& parts)
        : dispatcher_(dispatcher), subjects_(subjects), hooks_(parts.hooks), saver_(parts.saver) {
        if (parts.cluster != nullptr && parts.cluster->membership().size > 1)
            leader_.emplace(*parts.cluster, dispatcher, parts.fingerprint);
    }

    [[nodiscard]] bool must_stop() const {
        return RunControl{hooks_.cancel}.cancelled() || (leader_ && leader_->was_cancelled()) ||
               (saver_ != nullptr && saver_->failure());
    }

    /// Takes a short while, and returns true once all work is done.
    bool attend() {
        if (leader_) leader_->serve();
        if (dispatcher_.wait_until_finished(std::chrono::milliseconds(leader_ ? 1 : 25))) return true;
        report_failures();
        report_many_bins();
        list_one_job();
        if (since_progress_.seconds() >= progress_seconds) report_progress();
        return false;
    }

    void report_progress() {
        if (hooks_.on_progress) {
            Progress progress = dispatcher_.progress();
            progress.seconds = since_start_.seconds();
            hooks_.on_progress(progress);
        }
        since_progress_ = {};
    }

    /// For when the workers have stopped.
    void conclude(bool finished) {
        while (list_one_job()) {
        }
        report_failures();
        if (!finished) return;
        if (leader_) leader_->dismiss();
        report_progress();
    }

  private:
    void report_failures() {
        const std::vector<Message> causes = dispatcher_.failures();
        const std::span fresh = std::span(causes).subspan(std::exchange(reported_failures_, causes.size()));
        if (!fresh.empty() && hooks_.on_warning) hooks_.on_warning(warning_of_failed(fresh));
    }

    void report_many_bins() {
        if (reported_many_bins_ || !dispatcher_.has_many_bins()) return;
        reported_many_bins_ = true;
        if (hooks_.on_warning) hooks_.on_warning(warning_of_many_bins());
    }

    bool list_one_job() {
        const std::optional<JobResult> result = dispatcher_.take_to_list();
        if (!result) return false;
        std::uint64_t trial = result->job.range.begin;
        const std::size_t task = result->job.task;
        for (const TrialResult& one : result->trials) hooks_.on_trial({task, trial++, one, subjects_[task].number});
        return true;
    }

    Dispatcher& dispatcher_;
    const std::vector<Subject>& subjects_;
    const Hooks& hooks_;
    const Saver* saver_;
    std::optional<Leader> leader_;
    std::size_t reported_failures_ = 0;
    bool reported_many_bins_ = false;
    Stopwatch since_start_;
    Stopwatch since_progress_;
};

}  // namespace

RunEnd run_tasks(std::vector<Task> tasks, const Fleet& fleet, const RunParts& parts) {
    const std::vector<Subject> subjects = subjects_of(tasks);
    Dispatcher dispatcher(std::move(tasks), fleet.engines.size(),
                          {static_cast<bool>(parts.hooks.on_trial), parts.hooks.point_by_point});
    if (parts.hooks.on_opening) parts.hooks.on_opening({fleet.description, dispatcher.progress(), parts.warnings});
    if (parts.saver != nullptr) parts.saver->begin();

    Supervisor supervisor(dispatcher, subjects, parts);
    supervisor.report_progress();
    bool finished = false;
    std::exception_ptr failure;
    if (!supervisor.must_stop()) {
        const Workers workers(fleet, subjects, dispatcher);
        while (!finished && !failure && !supervisor.must_stop()) {
            if (parts.saver != nullptr) parts.saver->keep_up(dispatcher);
            try {
                finished = supervisor.attend();
            } catch (...) {
                failure = std::current_exception();
            }
        }
    }
    if (parts.saver != nullptr) parts.saver->finish(dispatcher, !finished);
    if (failure) std::rethrow_exception(failure);
    supervisor.conclude(finished);
    const std::vector<Message> causes = dispatcher.failures();
    return {finished, causes.empty() ? std::nullopt : std::optional(warning_of_failed(causes))};
}

}  // namespace ringmarch::detail
