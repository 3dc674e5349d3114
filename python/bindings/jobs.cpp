#include "jobs.hpp"

#include <unistd.h>

#include <chrono>
#include <csignal>
#include <thread>

namespace ringmarch::python {
namespace {

/// Python's handlers would interrupt the system calls of this thread and of those that it starts.
void leave_signals_to_python() {
    sigset_t signals;
    sigfillset(&signals);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF}) sigdelset(&signals, fault);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

/// By default the first of its choices.
std::string chosen(const Settings& settings, std::string_view key) {
    return std::string(detail::option_of(key).choices.at(detail::read_choice<std::size_t>(settings, key).value_or(0)));
}

}  // namespace

void Job::start() {
    const std::scoped_lock lock(mutex_);
    if (state_ != State::ready) return;
    // Detached, since a forked child has the job without its thread, and could never join that.
    std::thread([self = shared_from_this()] { self->work_and_tell(); }).detach();
    state_ = State::running;
}

void Job::work_and_tell() {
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

bool Job::wait(double seconds) {
    std::unique_lock lock(mutex_);
    return ended_.wait_for(lock, std::chrono::duration<double>(seconds), [this] { return state_ != State::running; });
}

void Job::require_success() {
    const std::scoped_lock lock(mutex_);
    if (state_ != State::over) throw std::logic_error("the job is not over");
    if (failure_) std::rethrow_exception(failure_);
}

void TrialTable::require_room(double trials) {
    constexpr double bytes_a_trial = 130;  // Its row, spare capacity, and its place in each of the arrays.
    const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    const double most = memory / bytes_a_trial;
    if (trials <= most) return;
    throw ParameterError({"per_trial", "True"}, "this machine's memory holds at most " +
                                                    detail::with_commas(static_cast<std::uint64_t>(most)) +
                                                    " trials; give the name of a file for more");
}

void TrialTable::add(const ListedTrial& listed, detail::TrialFields& fields) {
    if (listed.point >= points_.size()) points_.resize(listed.point + 1);
    points_[listed.point].number = listed.number;
    points_[listed.point].rows.push_back(
        {listed.trial, listed.result, has(detail::TrialFields::locusts) ? fields.locusts_of(listed) : 0,
         has(detail::TrialFields::heading) ? fields.heading_of(listed) : detail::FinalHeading{}});
    ++size_;
}

ResultsJob::ResultsJob(Request request)
    : request_(std::move(request)),
      progress_style_(chosen(request_.settings, "progress")),
      format_(chosen(request_.settings, "format")) {
    for (const Message& words : request_.ambiguities) notice({"doubt", request_.keywords.spell(words)});
    if (!request_.experiment) return;
    trial_fields_.emplace(request_.trial_fields, *request_.experiment);
}

void ResultsJob::notice(Notice notice) {
    const std::scoped_lock lock(shared_);
    output_.notices.push_back(std::move(notice));
}

void ResultsJob::work() {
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

Results ResultsJob::run_keeping_unsaved(const Hooks& hooks) {
    try {
        return request_.work(hooks);
    } catch (const SaveError& error) {
        output_.failures.emplace_back(error.what());
        return error.results();
    } catch (const ParameterError& error) {
        throw request_.settings.locate(error);
    }
}

Results ResultsJob::run_and_list(const Hooks& hooks) {
    std::optional<detail::TrialList> list;
    Results results = run_keeping_unsaved(
        detail::with_trial_list(hooks, request_.trial_file.value(), trial_fields_.value(), list, [this] { cancel(); }));
    if (!list) return results;
    if (std::optional<std::string> where = list->finish(!results.cancelled)) notice({"trial_list", *where});
    for (const std::string& warning : list->warnings()) notice({"trial_list", warning});
    if (const std::optional<std::string>& failure = list->failure()) output_.failures.push_back(*failure);
    return results;
}

std::optional<Progress> ResultsJob::progress() {
    const std::scoped_lock lock(shared_);
    return progress_;
}

std::string ResultsJob::hardware() {
    const std::scoped_lock lock(shared_);
    return output_.hardware;
}

std::vector<Notice> ResultsJob::fresh_notices() {
    const std::scoped_lock lock(shared_);
    const std::vector<Notice>& all = output_.notices;
    return {all.begin() + static_cast<std::ptrdiff_t>(std::exchange(told_, all.size())), all.end()};
}

JobOutput ResultsJob::take_output() {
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

}  // namespace ringmarch::python
