#include "replay/steered_trial.hpp"

#include <algorithm>
#include <iterator>

namespace ringmarch::detail {

const StepReport& retrace_step(Trial& trial, const Steering& steering) {
    const auto chosen = steering.choices.find(trial.steps());
    if (chosen == steering.choices.end()) return trial.step();
    Willing willing(trial.arena().tracks(), std::vector<bool>(trial.arena().length()));
    for (const Position& locust : chosen->second) willing[locust.track][locust.x] = true;
    return trial.step(willing);
}

SteeredTrial::SteeredTrial(const Point& point, std::uint64_t seed, std::uint64_t index)
    : trial_(point, seed, index), steering_{.ending = trial_.result()} {}

const StepReport& SteeredTrial::step() {
    const StepReport& report = trial_.step();
    note_step();
    return report;
}

const StepReport& SteeredTrial::step(const Willing& willing) {
    const StepReport& report = trial_.step(willing);
    std::ranges::copy_if(report.threatened, std::back_inserter(steering_.choices[steering_.steps]),
                         [&](const Position& locust) { return willing[locust.track][locust.x]; });
    note_step();
    return report;
}

void SteeredTrial::note_step() {
    steering_.steps = trial_.steps();
    if (!steering_.ending) steering_.ending = trial_.result();
}

}  // namespace ringmarch::detail
