#include "trace/replay.hpp"

#include <fmt/format.h>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

std::optional<TrialResult> show_window(const TraceRequest& request, const std::function<void(const Frame&)>& show) {
    // One step early, so that the first state comes with what led to it.
    Trial trial(request.point, request.seed, request.trial, request.from > 0 ? request.from - 1 : 0);
    if (request.from == 0) {
        show({0, trial.arena(), nullptr});
    } else if (trial.result()) {
        throw InputError(fmt::format("--from {}: the trial ends after {} steps", request.from, trial.steps()));
    }
    while (!trial.result() && trial.steps() < request.to) {
        const StepReport& report = trial.step();
        show({trial.steps(), trial.arena(), &report});
    }
    return trial.result();
}

TrialResult result_of(const TraceRequest& request) {
    return Trial(request.point, request.seed, request.trial, max_step_limit).result().value();
}

TrialResult replay(const TraceRequest& request, const std::function<void(const Frame&)>& show) {
    const std::optional<TrialResult> result = show_window(request, show);
    return result ? *result : result_of(request);
}

std::string describe(const TrialResult& result) {
    if (result.outcome == Outcome::finished) return fmt::format("finished: T = {}", result.steps);
    if (result.outcome == Outcome::censored) return fmt::format("censored after {} steps", result.steps);
    return fmt::format("never: after {} steps, no conflict can recur", result.steps);
}

}  // namespace ringmarch::detail
