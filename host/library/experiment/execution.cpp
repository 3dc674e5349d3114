#include "experiment/parts.hpp"
#include "formats/fields.hpp"

namespace ringmarch::detail {
namespace {

constexpr double shortest_interval = 2;
constexpr double longest_store_interval = 60;
// Together these keep saving under 2% of one thread's time.
constexpr double store_cost_share = 0.013;
constexpr double csv_cost_share = 0.005;
/// About half a second of writing.
constexpr std::size_t most_rows_in_a_hurry = 3'000'000;
constexpr std::size_t rows_like_one_summary = 500;
constexpr std::size_t rows_like_one_reading = 30;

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

void export_csv(const fs::path& folder, const Results& results, std::vector<Warning>& warnings) {
    for (const bool is_summary : {true, false}) {
        if (!is_summary && kind_of(results) != ExperimentKind::times) continue;
        const fs::path path = folder / (is_summary ? summary_name : histograms_name);
        const auto is_ours = [&] { return is_summary ? is_summary_csv(path, results) : is_histograms_csv(path); };
        if (fs::exists(path) && !(fs::is_regular_file(path) && is_ours())) {
            if (warnings.empty()) warnings.push_back({Warning::Kind::kept_file, {}, {}});
            Message& message = warnings.back().message;
            message += (message.parts().empty() ? "" : "; ") + keep_aside(path);
        }
        replace_file(
            path, [&](const Sink& write) { (is_summary ? write_summary_csv : write_histograms_csv)(results, write); });
    }
}

void Saver::attempt(const std::function<void()>& saving) {
    try {
        if (!failure_) saving();
    } catch (const std::runtime_error& error) {
        failure_ = error.what();
    } catch (const std::bad_alloc&) {
        failure_ = "out of memory while saving to " + writer_.folder().string();
    }
}

void Saver::begin() {
    attempt([&] { writer_.rewrite(info_, copies_); });
    store_pace_ = csv_pace_ = {{}, shortest_interval / 2};
}

void Saver::save(Dispatcher& dispatcher, bool tidy) {
    std::map<std::size_t, const Record*> changed;
    for (auto& [original, copy] : dispatcher.take_changed()) {
        const auto index = static_cast<std::size_t>(original - originals_);
        changed[index] = &(copies_[index] = std::move(copy));
    }
    if (entry_ && !changed.empty()) {
        info_.history.push_back(*entry_);
        entry_.reset();
    }
    info_.seconds = earlier_seconds_ + clock_.seconds();
    if (tidy && writer_.is_bloated()) {
        writer_.rewrite(info_, copies_);
    } else if (!changed.empty()) {
        writer_.update(info_, changed);
    }
}

void Saver::keep_up(Dispatcher& dispatcher) {
    if (store_pace_.since.seconds() < store_pace_.interval) return;
    const Stopwatch store_cost;
    attempt([&] { save(dispatcher, true); });
    store_pace_ = {{}, std::clamp(store_cost.seconds() / store_cost_share, shortest_interval, longest_store_interval)};

    if (csv_pace_.since.seconds() < csv_pace_.interval || !csv_is_quick()) return;
    const Stopwatch csv_cost;
    attempt([&] { export_csv(writer_.folder(), results_from(copies_, info_), warnings_); });
    csv_pace_ = {{}, csv_cost.seconds() / csv_cost_share};
}

bool Saver::csv_is_quick() const {
    std::size_t rows = 0;
    for (const Record& record : copies_)
        rows += rows_like_one_summary + record.tally.histogram.size() +
                rows_like_one_reading * record.tally.observed.at.size() * curve_count(record.point.k);
    return rows <= most_rows_in_a_hurry;
}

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
