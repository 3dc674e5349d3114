#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "front/trial_fields.hpp"
#include "job.hpp"
#include "keywords.hpp"
#include "ringmarch/hooks.hpp"
#include "trial_table.hpp"

namespace ringmarch::python {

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
    std::vector<Message> doubts{};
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
    [[nodiscard]] Notice spelt(const Warning& warning) const;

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
