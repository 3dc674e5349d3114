#include "diagnostics/selftest.hpp"

#include <fmt/format.h>

#include <set>

#include "diagnostics/sample_points.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "engines/gpu.hpp"
#include "engines/reference/reference_engine.hpp"
#include "options/flags.hpp"
#include "replay/replay.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t seed = 1;
constexpr TrialRange trials{0, 40};
/// Fewer, since each goes on to the point's step limit.
constexpr TrialRange observed_trials{0, 5};

struct Answer {
    Point point;
    std::optional<Tally> tally;
    std::vector<TrialResult> results;
    std::optional<Tally> observed{};
};

std::optional<Tally> observed_by(Engine& engine, const Point& point) {
    const std::set<std::uint64_t> steps{0, 1, point.max_steps / 3, point.max_steps};
    const std::vector at(steps.begin(), steps.end());
    return engine.run(point, seed, observed_trials, {.at = at});
}

Answer answer_of(Engine& engine, const Point& point, Estimator estimator) {
    Answer answer{point, {}, {}};
    answer.tally = engine.run(point, seed, trials, {nullptr, &answer.results, estimator});
    return answer;
}

/// Throws at the first difference. Returns how many points the engine took.
std::size_t compare(Engine& engine, const std::vector<Answer>& answers, Estimator estimator) {
    std::size_t compared = 0;
    for (const Answer& expected : answers) {
        Answer actual;
        try {
            actual = answer_of(engine, expected.point, estimator);
        } catch (const InputError&) {
            continue;  // Too large for the packed kernel.
        }
        for (std::size_t trial = 0; trial < expected.results.size(); ++trial) {
            if (actual.results[trial] == expected.results[trial]) continue;
            throw std::runtime_error(fmt::format("trial {} of seed {} at {} gives \"{}\", and the reference \"{}\"",
                                                 trial, seed, describe(expected.point), describe(actual.results[trial]),
                                                 describe(expected.results[trial])));
        }
        Tally tally = expected.tally.value_or(Tally{});
        if (estimator == Estimator::plain) tally.controls = {};
        if (actual.tally != tally)
            throw std::runtime_error(
                fmt::format("the {} tally differs at {}", name_of(estimator), describe(expected.point)));
        // Observing has no estimator, so one of the two passes is enough.
        if (estimator == Estimator::controlled && observed_by(engine, expected.point) != expected.observed)
            throw std::runtime_error(fmt::format("the observables differ at {}", describe(expected.point)));
        ++compared;
    }
    if (compared == 0) throw std::runtime_error("it took none of the points");
    return compared;
}

}  // namespace

std::vector<Candidate> engines_of_this_machine(const Sink& write) {
    std::vector<Candidate> candidates;
    for (const VectorTarget* target : supported_targets()) {
        for (const Grouping grouping : groupings_of(*target)) {
            std::unique_ptr<Engine> engine = make_cpu_engine(*target, grouping);
            candidates.push_back({engine->name(), std::move(engine)});
        }
    }
    const GpuSurvey survey = survey_gpus();
    if (survey.gpus.empty()) write(fmt::format("cuda: not tested: {}\n", survey.problem));
    for (const Gpu& gpu : survey.gpus) {
        if (const std::optional<std::string> problem = problem_with(gpu)) {
            write(fmt::format("cuda: not tested: {}\n", *problem));
            continue;
        }
        for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
            std::unique_ptr<Engine> engine = std::move(make_cuda_engines({gpu.index, kernel, 1}).front());
            candidates.push_back({fmt::format("{} on GPU {}", engine->name(), gpu.index), std::move(engine)});
        }
    }
    return candidates;
}

bool selftest(const std::vector<Candidate>& candidates, const Sink& write) {
    constexpr int points = 182;
    constexpr int kernel_points = 87;
    constexpr int cell_steps = 30'000;
    const std::unique_ptr<Engine> reference = make_reference_engine();
    std::vector<Answer> answers;
    for (const Point& point : sample_points(seed, points, cell_steps))
        answers.push_back(answer_of(*reference, point, Estimator::controlled));
    for (const Point& point : kernel_sample_points(seed, kernel_points, cell_steps))
        answers.push_back(answer_of(*reference, point, Estimator::controlled));
    for (Answer& answer : answers) answer.observed = observed_by(*reference, answer.point);

    bool passed = true;
    for (const Candidate& candidate : candidates) {
        std::string verdict;
        try {
            compare(*candidate.engine, answers, Estimator::plain);
            verdict = fmt::format(
                "ok, equal to the reference in {} trials at each of {} points, for both estimators, and in {} observed",
                trials.size(), compare(*candidate.engine, answers, Estimator::controlled), observed_trials.size());
        } catch (const std::runtime_error& error) {
            verdict = fmt::format("FAILED: {}", with_flags(error));
            passed = false;
        }
        write(fmt::format("{}: {}\n", candidate.name, verdict));
    }
    return passed;
}

}  // namespace ringmarch::detail
