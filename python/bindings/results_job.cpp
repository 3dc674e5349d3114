#include "results_job.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "front/progress_text.hpp"
#include "front/trial_list.hpp"

namespace ringmarch::python {
namespace {

const char* progress_style_of(const Settings& settings) {
    return std::array{"on", "log", "off"}.at(static_cast<std::size_t>(detail::read_progress_style(settings)));
}

const char* format_of(const Settings& settings) {
    constexpr std::array names{"table", "csv", "json"};
    return names.at(settings.choice<std::size_t>("format", {names[0], names[1], names[2]}).value_or(0));
}

}  // namespace

ResultsJob::ResultsJob(Errand errand)
    : errand_(std::move(errand)),
      progress_style_(progress_style_of(errand_.settings)),
      format_(format_of(errand_.settings)) {
    for (const Message& doubt : errand_.doubts) notice({"doubt", errand_.keywords.spell(doubt)});
}

void ResultsJob::notice(Notice notice) {
    const std::scoped_lock lock(shared_);
    harvest_.notices.push_back(std::move(notice));
}

Notice ResultsJob::spelt(const Warning& warning) const {
    return {std::string(name_of(warning.kind)), errand_.keywords.spell(errand_.settings.locate(warning).message),
            warning.points};
}

void ResultsJob::work() {
    Hooks hooks;
    hooks.cancel = cancel_flag();
    hooks.on_opening = [this](const Opening& opening) {
        if (errand_.keeps_trials) TrialTable::require_room(opening.progress.trials_left);
        for (const Warning& warning : opening.warnings) notice(spelt(warning));
        const std::scoped_lock lock(shared_);
        harvest_.hardware = opening.hardware;
    };
    hooks.on_progress = [this](const Progress& progress) {
        // A precision goes on asking for more.
        if (errand_.keeps_trials) TrialTable::require_room(progress.trials_done + progress.trials_left);
        const std::scoped_lock lock(shared_);
        progress_ = progress;
    };
    hooks.on_warning = [this](const Warning& warning) { notice(spelt(warning)); };
    if (errand_.keeps_trials) {
        hooks.on_trial = [&table = harvest_.trials.emplace()](const ListedTrial& trial) { table.add(trial); };
    }
    harvest_.results = errand_.keywords.spelling_errors(
        [&] { return errand_.trial_file ? run_and_list(hooks) : run_keeping_unsaved(hooks); });
}

Results ResultsJob::run_keeping_unsaved(const Hooks& hooks) {
    try {
        return errand_.work(hooks);
    } catch (const SaveError& error) {
        harvest_.failures.emplace_back(error.what());
        return error.results();
    } catch (const ParameterError& error) {
        throw errand_.settings.locate(error);
    }
}

Results ResultsJob::run_and_list(const Hooks& hooks) {
    std::optional<detail::TrialList> list;
    Results results =
        run_keeping_unsaved(detail::with_trial_list(hooks, errand_.trial_file.value(), list, [this] { cancel(); }));
    if (!list) return results;
    if (std::optional<std::string> where = list->finish(!results.cancelled)) notice({"trial_list", *where});
    for (const std::string& warning : list->warnings()) notice({"trial_list", warning});
    if (const std::optional<std::string>& failure = list->failure()) harvest_.failures.push_back(*failure);
    return results;
}

std::optional<Progress> ResultsJob::progress() {
    const std::scoped_lock lock(shared_);
    return progress_;
}

std::string ResultsJob::hardware() {
    const std::scoped_lock lock(shared_);
    return harvest_.hardware;
}

std::vector<Notice> ResultsJob::fresh_notices() {
    const std::scoped_lock lock(shared_);
    const std::vector<Notice>& all = harvest_.notices;
    return {all.begin() + static_cast<std::ptrdiff_t>(std::exchange(told_, all.size())), all.end()};
}

Harvest ResultsJob::take_harvest() {
    require_success();
    const std::scoped_lock lock(shared_);
    std::vector<Notice>& notices = harvest_.notices;
    for (const Warning& warning : harvest_.results.warnings) {
        // The results repeat what came early, and say where it applies.
        const auto early = std::ranges::find(notices, name_of(warning.kind), &Notice::kind);
        (early != notices.end() ? *early : notices.emplace_back()) = spelt(warning);
    }
    told_ = 0;
    return std::exchange(harvest_, {});
}

}  // namespace ringmarch::python
