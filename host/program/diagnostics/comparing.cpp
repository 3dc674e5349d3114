#include "diagnostics/comparing.hpp"

#include <fmt/format.h>

#include <set>

#include "replay/replay.hpp"
#include "ringmarch/engine.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {

Answer answer_of(Engine& engine, const PointRange& range) {
    Answer answer;
    RunControl control = range.control;
    control.results = kind_of(control) == ExperimentKind::times ? &answer.results : nullptr;
    answer.tally = engine.run(*range.point, range.seed, range.range, control).value();
    return answer;
}

void require_same(const PointRange& range, const Answer& actual, const Answer& expected) {
    for (std::size_t trial = 0; trial < expected.results.size(); ++trial) {
        if (actual.results.at(trial) == expected.results[trial]) continue;
        throw std::runtime_error(fmt::format("trial {} of seed {} at {} gives \"{}\", and the reference \"{}\"",
                                             range.range.begin + trial, range.seed, describe(*range.point),
                                             describe(actual.results[trial]), describe(expected.results[trial])));
    }
    if (actual.tally == expected.tally) return;
    throw std::runtime_error(
        kind_of(range.control) == ExperimentKind::times
            ? fmt::format("the {} tally differs at {}", name_of(range.control.estimator), describe(*range.point))
            : fmt::format("the observables differ at {}", describe(*range.point)));
}

std::vector<std::uint64_t> steps_to_observe(const Point& point) {
    const std::set<std::uint64_t> steps{0, 1, point.max_steps / 3, point.max_steps};
    return {steps.begin(), steps.end()};
}

}  // namespace ringmarch::detail
