#pragma once

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <exception>
#include <mutex>
#include <thread>

#include "conversions.hpp"

namespace ringmarch::python {

/// Python's handlers would interrupt the system calls of this thread and of those that it starts.
inline void leave_signals_to_python() {
    sigset_t signals;
    sigfillset(&signals);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF}) sigdelset(&signals, fault);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

/// By default the first of its choices.
inline std::string chosen(const Settings& settings, std::string_view key) {
    return std::string(detail::option_of(key).choices.at(detail::read_choice<std::size_t>(settings, key).value_or(0)));
}

/// Work on a thread that never touches Python. The caller polls it, and so stays free to take Ctrl-C, while busy Python
/// threads cannot hold the work up.
class Job : public std::enable_shared_from_this<Job>, detail::Pinned {
  public:
    virtual ~Job() = default;

    /// Only the first call does anything.
    void start() {
        const std::scoped_lock lock(mutex_);
        if (state_ != State::ready) return;
        // Detached, since a forked child has the job without its thread, and could never join that.
        std::thread([self = shared_from_this()] { self->work_and_tell(); }).detach();
        state_ = State::running;
    }

    void cancel() { cancel_ = true; }

    /// False if the work still goes on after this long.
    bool wait(double seconds) {
        std::unique_lock lock(mutex_);
        return ended_.wait_for(lock, std::chrono::duration<double>(seconds),
                               [this] { return state_ != State::running; });
    }

  protected:
    [[nodiscard]] const std::atomic<bool>* cancel_flag() const { return &cancel_; }

    /// Throws what the work threw, or `std::logic_error` if it is not over.
    void require_success() {
        const std::scoped_lock lock(mutex_);
        if (state_ != State::over) throw std::logic_error("the job is not over");
        if (failure_) std::rethrow_exception(failure_);
    }

  private:
    enum class State : std::uint8_t { ready, running, over };

    virtual void work() = 0;

    void work_and_tell() {
        leave_signals_to_python();
        try {
            work();
        } catch (...) {
            failure_ = std::current_exception();
        }
        const std::scoped_lock lock(mutex_);
        state_ = State::over;
        ended_.notify_all();
    }

    std::atomic<bool> cancel_ = false;
    std::mutex mutex_;
    std::condition_variable ended_;
    State state_ = State::ready;
    std::exception_ptr failure_;
};

/// The trials of a run in memory, point by point.
class TrialTable {
  public:
    struct Row {
        std::uint64_t trial;
        TrialResult result;
        int locusts;  ///< These two only if they were chosen.
        detail::FinalHeading heading;
    };
    struct PointRows {
        std::size_t number = 0;
        std::vector<Row> rows;
    };

    /// Throws `ParameterError` for more trials than the machine's memory holds, since the kernel would end the
    /// interpreter before an allocation failed.
    static void require_room(double trials) {
        constexpr double bytes_a_trial = 130;  // Its row, spare capacity, and its place in each of the arrays.
        const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
        const double most = memory / bytes_a_trial;
        if (trials <= most) return;
        throw ParameterError({"per_trial", "True"}, "this machine's memory holds at most " +
                                                        detail::with_commas(static_cast<std::uint64_t>(most)) +
                                                        " trials; give the name of a file for more");
    }

    explicit TrialTable(detail::TrialFields::Choice choice) : choice_(choice) {}

    void add(const ListedTrial& listed, detail::TrialFields& fields) {
        if (listed.point >= points_.size()) points_.resize(listed.point + 1);
        points_[listed.point].number = listed.number;
        points_[listed.point].rows.push_back(
            {listed.trial, listed.result, has(detail::TrialFields::locusts) ? fields.locusts_of(listed) : 0,
             has(detail::TrialFields::heading) ? fields.heading_of(listed) : detail::FinalHeading{}});
        ++size_;
    }

    [[nodiscard]] bool has(detail::TrialFields::Field field) const { return choice_[field]; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const std::vector<PointRows>& points() const { return points_; }

  private:
    detail::TrialFields::Choice choice_;
    std::vector<PointRows> points_;
    std::size_t size_ = 0;
};

/// A warning in Python's spelling.
struct Notice {
    std::string kind;
    std::string words;
    std::vector<std::size_t> points{};  ///< Indices of the results' points.
};

/// All that a job hands back to Python.
struct JobOutput {
    Results results;
    std::string hardware{};
    std::optional<TrialTable> trials{};
    std::vector<Notice> notices{};        ///< All of them, told or not.
    std::vector<std::string> failures{};  ///< Of writing the store or the list of trials.
};

/// What `run`, `observe`, `load`, `merge` or `verify` is to do, read and checked.
struct Request {
    Keywords keywords;
    Settings settings;
    std::function<Results(const Hooks&)> work;
    std::vector<Message> ambiguities{};
    std::optional<std::string> trial_file{};
    bool keeps_trials = false;
    detail::TrialFields::Choice trial_fields{};
    std::shared_ptr<const Experiment> experiment{};                          ///< Of `run` or `observe`.
    std::shared_ptr<std::string> verdict = std::make_shared<std::string>();  ///< Where `verify` leaves its JSON.
};

class ResultsJob final : public Job {
  public:
    explicit ResultsJob(Request request)
        : request_(std::move(request)),
          progress_style_(chosen(request_.settings, "progress")),
          format_(chosen(request_.settings, "format")) {
        for (const Message& words : request_.ambiguities) notice({"doubt", request_.keywords.spell(words)});
        if (!request_.experiment) return;
        trial_fields_.emplace(request_.trial_fields, *request_.experiment);
    }

    /// The words of `progress` and `format`.
    [[nodiscard]] const std::string& progress_style() const { return progress_style_; }
    [[nodiscard]] const std::string& format() const { return format_; }

    /// Nothing before the first trial.
    std::optional<Progress> progress() {
        const std::scoped_lock lock(shared_);
        return progress_;
    }

    /// Empty before the first trial.
    std::string hardware() {
        const std::scoped_lock lock(shared_);
        return output_.hardware;
    }

    /// Those that came since the last call. The output has them first, and then those of the results.
    std::vector<Notice> fresh_notices() {
        const std::scoped_lock lock(shared_);
        const std::vector<Notice>& all = output_.notices;
        return {all.begin() + static_cast<std::ptrdiff_t>(std::exchange(told_, all.size())), all.end()};
    }

    /// Once, when the job is over.
    JobOutput take_output() {
        require_success();
        const std::scoped_lock lock(shared_);
        std::vector<Notice>& notices = output_.notices;
        for (const Warning& warning : output_.results.warnings) {
            // The results repeat what came early, and say where it applies.
            const auto early = std::ranges::find(notices, name_of(warning.kind), &Notice::kind);
            (early != notices.end() ? *early : notices.emplace_back()) = spelt(warning);
        }
        told_ = 0;
        return std::exchange(output_, {});
    }

    /// After that.
    [[nodiscard]] const std::string& verdict() const { return *request_.verdict; }

  private:
    void work() override {
        Hooks hooks;
        hooks.cancel = cancel_flag();
        hooks.on_opening = [this](const Opening& opening) {
            if (request_.keeps_trials) TrialTable::require_room(opening.progress.trials_left);
            for (const Warning& warning : opening.warnings) notice(spelt(warning));
            const std::scoped_lock lock(shared_);
            output_.hardware = opening.hardware;
        };
        hooks.on_progress = [this](const Progress& progress) {
            // A precision goes on asking for more.
            if (request_.keeps_trials) TrialTable::require_room(progress.trials_done + progress.trials_left);
            const std::scoped_lock lock(shared_);
            progress_ = progress;
        };
        hooks.on_warning = [this](const Warning& warning) { notice(spelt(warning)); };
        if (request_.keeps_trials) {
            hooks.on_trial = [&table = output_.trials.emplace(request_.trial_fields),
                              &fields = trial_fields_.value()](const ListedTrial& trial) { table.add(trial, fields); };
        }
        output_.results = request_.keywords.spelling_errors(
            [&] { return request_.trial_file ? run_and_list(hooks) : run_keeping_unsaved(hooks); });
    }

    Results run_and_list(const Hooks& hooks) {
        std::optional<detail::TrialList> list;
        Results results = run_keeping_unsaved(detail::with_trial_list(
            hooks, request_.trial_file.value(), trial_fields_.value(), list, [this] { cancel(); }));
        if (!list) return results;
        if (std::optional<std::string> where = list->finish(!results.cancelled)) notice({"trial_list", *where});
        for (const std::string& warning : list->warnings()) notice({"trial_list", warning});
        if (const std::optional<std::string>& failure = list->failure()) output_.failures.push_back(*failure);
        return results;
    }

    Results run_keeping_unsaved(const Hooks& hooks) {
        try {
            return request_.work(hooks);
        } catch (const SaveError& error) {
            output_.failures.emplace_back(error.what());
            return error.results();
        } catch (const ParameterError& error) {
            throw request_.settings.locate(error);
        }
    }

    void notice(Notice notice) {
        const std::scoped_lock lock(shared_);
        output_.notices.push_back(std::move(notice));
    }

    [[nodiscard]] Notice spelt(const Warning& warning) const {
        return {std::string(name_of(warning.kind)), request_.keywords.spell(request_.settings.locate(warning).message),
                warning.points};
    }

    Request request_;
    std::string progress_style_;
    std::string format_;
    std::optional<detail::TrialFields> trial_fields_;
    JobOutput output_;
    std::mutex shared_;  ///< For what follows, and the output's hardware and notices.
    std::optional<Progress> progress_;
    std::size_t told_ = 0;
};

}  // namespace ringmarch::python
