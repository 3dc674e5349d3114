#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>

#include "keywords.hpp"

namespace ringmarch::python {

/// Work on a thread that never touches Python. The caller polls it, and so stays free to take Ctrl-C, while busy Python
/// threads cannot hold the work up.
class Job : public std::enable_shared_from_this<Job>, detail::Pinned {
  public:
    virtual ~Job() = default;

    /// Only the first call does anything.
    void start();
    void cancel() { cancel_ = true; }
    /// False if the work still goes on after this long.
    bool wait(double seconds);

  protected:
    [[nodiscard]] const std::atomic<bool>* cancel_flag() const { return &cancel_; }
    /// Throws what the work threw, or `std::logic_error` if it is not over.
    void require_success();

  private:
    enum class State : std::uint8_t { ready, running, over };

    virtual void work() = 0;
    void work_and_tell();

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
    static void require_room(double trials);

    explicit TrialTable(detail::TrialFields::Choice choice) : choice_(choice) {}

    void add(const ListedTrial& listed, detail::TrialFields& fields);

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
    explicit ResultsJob(Request request);

    /// The words of `progress` and `format`.
    [[nodiscard]] const std::string& progress_style() const { return progress_style_; }
    [[nodiscard]] const std::string& format() const { return format_; }

    /// Nothing before the first trial.
    std::optional<Progress> progress();
    /// Empty before the first trial.
    std::string hardware();
    /// Those that came since the last call. The output has them first, and then those of the results.
    std::vector<Notice> fresh_notices();
    /// Once, when the job is over.
    JobOutput take_output();
    /// After that.
    [[nodiscard]] const std::string& verdict() const { return *request_.verdict; }

  private:
    void work() override;
    Results run_and_list(const Hooks& hooks);
    Results run_keeping_unsaved(const Hooks& hooks);
    void notice(Notice notice);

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
