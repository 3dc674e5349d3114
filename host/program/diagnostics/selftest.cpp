#include "diagnostics/selftest.hpp"

#include <fmt/format.h>

#include "diagnostics/comparing.hpp"
#include "diagnostics/sample_points.hpp"
#include "diagnostics/sweep_check.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "engines/fleet.hpp"
#include "engines/reference/reference_engine.hpp"
#include "options/flags.hpp"
#include "ringmarch/error.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t selftest_seed = 1;
constexpr TrialRange selftest_trials{0, 40};
/// Fewer, since each goes on to the point's step limit.
constexpr TrialRange observed_trials{0, 5};

/// A point, and what the reference gives there.
struct Question {
    Question(Point own, Engine& reference)
        : point(std::move(own)),
          at(steps_to_observe(point)),
          controlled(answer_of(reference, range_for(Estimator::controlled))),
          observed(answer_of(reference, observed_range())) {}

    [[nodiscard]] PointRange range_for(Estimator estimator) const {
        return {&point, selftest_seed, selftest_trials, {.estimator = estimator}};
    }
    [[nodiscard]] PointRange observed_range() const { return {&point, selftest_seed, observed_trials, {.at = at}}; }

    Point point;
    std::vector<std::uint64_t> at;
    Answer controlled;
    Answer observed;
};

/// Throws at the first difference. Returns how many points the engine took.
std::size_t compare(Engine& engine, const std::vector<Question>& questions) {
    const auto ask = [&](const PointRange& range, const Answer& expected) {
        require_same(range, answer_of(engine, range), expected);
    };
    std::size_t compared = 0;
    for (const Question& question : questions) {
        Answer plain = question.controlled;
        plain.tally.controls = {};
        try {
            ask(question.range_for(Estimator::plain), plain);
        } catch (const InputError&) {
            continue;  // Too large for the packed kernel.
        }
        ask(question.range_for(Estimator::controlled), question.controlled);
        ask(question.observed_range(), question.observed);
        ++compared;
    }
    if (compared == 0) throw std::runtime_error("it took none of the points");
    return compared;
}

Candidate kernel_candidate(int device, GpuKernel kernel) {
    std::unique_ptr<Engine> engine =
        std::move(make_cuda_engines({.device = device, .kernel = kernel, .leaves_stragglers = false}).front());
    const auto check_sweeps = [=] {
        const std::uint64_t few = check_sweeps_on_few_blocks(device, kernel);
        return fmt::format("; and in {} trials of sweeps on all streams at once, with refills and parking",
                           with_commas(few + check_sweeps_on_all_blocks(device, kernel)));
    };
    return {fmt::format("{} on GPU {}", engine->name(), device), std::move(engine), check_sweeps};
}

void add_gpus(Candidates& candidates, const Hardware& hardware) {
    const GpuSurvey survey = survey_gpus();
    if (survey.gpus.empty()) candidates.gpu_problems.push_back(survey.problem);
    const std::size_t cpu_engines = candidates.engines.size();
    for (const Gpu& gpu : survey.gpus.empty() ? survey.gpus : wanted_gpus(survey, hardware)) {
        if (const std::optional<std::string> problem = problem_with(gpu)) {
            candidates.gpu_problems.push_back(*problem);
            continue;
        }
        for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
            if (hardware.kernel == GpuKernel::automatic || hardware.kernel == kernel)
                candidates.engines.push_back(kernel_candidate(gpu.index, kernel));
        }
    }
    candidates.lacks_a_gpu = hardware.devices.empty()
                                 ? hardware.backend == Backend::cuda && candidates.engines.size() == cpu_engines
                                 : !candidates.gpu_problems.empty();
}

}  // namespace

Candidates candidates_on(const Hardware& hardware) {
    validate_hardware(hardware);
    if (hardware.backend == Backend::reference)
        throw ParameterError({"backend", "reference"}, "the others are tested against it; use auto, cuda or cpu");
    Candidates candidates;
    for (const VectorTarget* target : supported_targets()) {
        for (const Grouping grouping : groupings_of(*target)) {
            std::unique_ptr<Engine> engine = make_cpu_engine(*target, grouping);
            if (hardware.backend != Backend::cuda) candidates.engines.push_back({engine->name(), std::move(engine)});
        }
    }
    if (hardware.backend != Backend::cpu) add_gpus(candidates, hardware);
    return candidates;
}

void selftest(const std::vector<Candidate>& candidates, const std::function<void(const Finding&)>& report) {
    constexpr int points = 182;
    constexpr int kernel_points = 87;
    constexpr int varied_points = 39;
    constexpr int rare_points = 14;
    constexpr double rare_events = 5;
    constexpr int cell_steps = 30'000;
    if (candidates.empty()) return;
    const std::unique_ptr<Engine> reference = make_reference_engine();
    std::vector<Question> questions;
    for (const Point& point : sample_points(selftest_seed, points, cell_steps))
        questions.emplace_back(point, *reference);
    for (const Point& point : kernel_sample_points(selftest_seed, kernel_points, cell_steps))
        questions.emplace_back(point, *reference);
    for (const Point& point : varied_sample_points(selftest_seed, varied_points, cell_steps))
        questions.emplace_back(point, *reference);
    const std::unique_ptr<Engine> skipping = make_reference_engine(Laps::skipped);
    for (const Point& point : rare_sample_points(selftest_seed, rare_points, rare_events))
        questions.emplace_back(point, *skipping);

    for (const Candidate& candidate : candidates) {
        Finding finding{candidate.name, true, {}};
        try {
            finding.detail = fmt::format(
                "equal to the reference in {} trials at each of {} points, for both estimators, and in {} observed",
                selftest_trials.size(), compare(*candidate.engine, questions), observed_trials.size());
            if (candidate.further_check) finding.detail += candidate.further_check();
        } catch (const std::runtime_error& error) {
            finding = {candidate.name, false, with_flags(error)};
        }
        report(finding);
    }
}

}  // namespace ringmarch::detail
