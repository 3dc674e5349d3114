#include "replay/replay.hpp"

#include <iterator>

#include "engines/fleet.hpp"

namespace ringmarch::detail {
namespace {

/// The trial's next step, as it was taken under `steering`.
const StepReport& retrace_step(Trial& trial, const Steering& steering) {
    const auto chosen = steering.choices.find(trial.steps());
    if (chosen == steering.choices.end()) return trial.step();
    Willing willing(trial.arena().tracks(), std::vector<bool>(trial.arena().length()));
    for (const Position& locust : chosen->second) willing[locust.track][locust.x] = true;
    return trial.step(willing);
}

void stop_if_cancelled(const TraceRequest& request) {
    if (RunControl{request.cancel}.cancelled()) throw Error("the replay was cancelled");
}

std::string going_words(std::uint64_t steps) { return fmt::format("not ended after {} steps", steps); }

}  // namespace

const StepReport& SteeredTrial::step(const Willing& willing) {
    const StepReport& report = trial_.step(willing);
    std::ranges::copy_if(report.threatened, std::back_inserter(steering_.choices[steering_.steps]),
                         [&](const Position& locust) { return willing[locust.track][locust.x]; });
    note_step();
    return report;
}

TraceRequest with_step_limit(TraceRequest request) {
    request.point = with_step_limit(std::move(request.point));
    return request;
}

std::string describe(const TrialResult& result) {
    if (result.outcome == Outcome::finished) return fmt::format("finished: T = {}", result.steps);
    if (result.outcome == Outcome::censored) return fmt::format("censored after {} steps", result.steps);
    return fmt::format("never: after {} steps, no conflict can recur", result.steps);
}

std::uint64_t read_trial_index(const Settings& settings) {
    return settings.count("trial", 0, max_trials - 1).value_or(0);
}

std::optional<TrialResult> show_window(const TraceRequest& request, const std::function<void(const Frame&)>& show) {
    const Steering& steering = request.steering;
    // One step early, so that the first state comes with what led to it.
    const std::uint64_t early = request.from > 0 ? request.from - 1 : 0;
    Trial trial(request.point, request.seed, request.trial,
                steering.choices.empty() ? early : std::min(early, steering.choices.begin()->first));
    if (request.from == 0) show({0, trial.arena(), nullptr});
    const auto is_over = [&] {
        return steering.choices.empty() ? trial.result().has_value() : trial.steps() == steering.steps;
    };
    while (!is_over() && trial.steps() < request.to) {
        stop_if_cancelled(request);
        const StepReport& report = retrace_step(trial, steering);
        if (trial.steps() >= request.from) show({trial.steps(), trial.arena(), &report});
    }
    if (trial.steps() < request.from) {
        throw ParameterError({"from", std::to_string(request.from)},
                             fmt::format("the trial ends after {} steps", trial.steps()));
    }
    return trial.result();
}

TrialResult result_of(const TraceRequest& request) {
    // An engine can be cancelled, though its vector lanes are wasted on one trial.
    if (request.cancel == nullptr)
        return Trial(request.point, request.seed, request.trial, max_step_limit).result().value();
    std::vector<TrialResult> results;
    make_engine(Backend::cpu)
        ->run(request.point, request.seed, {request.trial, request.trial + 1}, {request.cancel, &results});
    stop_if_cancelled(request);
    return results.at(0);
}

Course course_of(const TraceRequest& request) {
    const Steering& steering = request.steering;
    if (!steering.choices.empty()) {
        return {steering.steps, true,
                "under a policy, " + (steering.ending ? describe(*steering.ending) : going_words(steering.steps))};
    }
    constexpr double work_ahead = 5e6;
    const std::uint64_t limit = step_limit(request.point);
    const double horizon = static_cast<double>(request.to) + 1 + work_ahead / work_of_step(request.point);
    // The step limit is no part of a trial's stream.
    TraceRequest shortened{request.point, request.seed, request.trial};
    shortened.cancel = request.cancel;
    shortened.point.max_steps = static_cast<std::uint64_t>(std::min(horizon, static_cast<double>(limit)));
    const TrialResult result = result_of(shortened);
    const bool is_whole = result.outcome != Outcome::censored || result.steps == limit;
    return {result.steps, is_whole, is_whole ? describe(result) : going_words(result.steps)};
}

}  // namespace ringmarch::detail
