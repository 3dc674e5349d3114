#include "commands/arguments.hpp"
#include "diagnostics/diagnostics.hpp"
#include "diagnostics/sample_points.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "engines/fleet.hpp"
#include "replay/replay.hpp"

namespace ringmarch::detail {
namespace {

struct Answer {
    Tally tally;
    std::vector<TrialResult> results;  ///< None of observed trials.
};

Answer answer_of(Engine& engine, const PointRange& range) {
    Answer answer;
    RunControl control = range.control;
    control.results = kind_of(control) == ExperimentKind::times ? &answer.results : nullptr;
    answer.tally = engine.run(*range.point, range.seed, range.range, control).value();
    return answer;
}

/// Throws at the first difference, naming the trial and the point.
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

/// The start, the first step, and two more up to the point's step limit.
std::vector<std::uint64_t> steps_to_observe(const Point& point) {
    const std::set<std::uint64_t> steps{0, 1, point.max_steps / 3, point.max_steps};
    return {steps.begin(), steps.end()};
}

constexpr int sweep_points = 6;
constexpr int sweep_cell_steps = 4000;
constexpr std::uint64_t trials_a_runner = 3;

struct ArenaSize {
    int n;
    int k;
};

/// Each point gets another number of trials, from another index on.
std::uint64_t check_sweep(Engine& engine, Engine& trusted, std::span<const Point> points, std::uint64_t seed,
                          RunControl control) {
    const std::uint64_t usual = 1 + trials_a_runner * engine.width(points.front()) / points.size();
    std::vector<std::vector<TrialResult>> results(points.size());
    std::vector<PointRange> ranges;
    for (std::size_t index = 0; index < points.size(); ++index) {
        control.results = kind_of(control) == ExperimentKind::times ? &results[index] : nullptr;
        ranges.push_back({&points[index], seed, {100 * index, 100 * index + usual + index % 3}, control});
    }
    const std::vector<Tally> tallies = engine.run_together(ranges).value();
    std::uint64_t trials = 0;
    for (std::size_t index = 0; index < points.size(); ++index) {
        const PointRange& range = ranges[index];
        require_same(range, {tallies[index], results[index]}, answer_of(trusted, range));
        trials += range.range.size();
    }
    return trials;
}

/// Stream i takes size i, or begins again with the first.
std::uint64_t check_streams(GpuOptions options, Backend trusted_backend, std::span<const ArenaSize> sizes) {
    options.streams = FleetOptions{}.streams_per_gpu;
    options.launch_milliseconds = 0.02;
    options.leaves_stragglers = false;
    const std::vector<std::unique_ptr<Engine>> engines = make_cuda_engines(options);
    const auto check_stream = [&](std::size_t stream) {
        const auto [n, k] = sizes[stream % sizes.size()];
        const std::vector<Point> points = sample_sweep(stream, n, k, sweep_points, sweep_cell_steps);
        const std::unique_ptr<Engine> trusted = make_engine(trusted_backend);
        const std::vector at = steps_to_observe(points.front());
        std::uint64_t trials = 0;
        for (const RunControl& control : {RunControl{}, {.estimator = Estimator::controlled}, {.at = at}})
            trials += check_sweep(*engines[stream], *trusted, points, stream, control);
        return trials;
    };
    std::vector<std::future<std::uint64_t>> streams;
    streams.reserve(engines.size());
    for (std::size_t stream = 0; stream < engines.size(); ++stream)
        streams.push_back(std::async(std::launch::async, check_stream, stream));
    std::uint64_t trials = 0;
    for (std::future<std::uint64_t>& stream : streams) trials += stream.get();
    return trials;
}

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

std::uint64_t check_sweeps_on_few_blocks(int device, GpuKernel kernel) {
    constexpr std::array<ArenaSize, 8> sizes{{{30, 5}, {8, 2}, {32, 9}, {40, 3}, {70, 3}, {5, 33}, {20, 1}, {33, 17}}};
    return check_streams({.device = device, .kernel = kernel, .most_blocks = 1}, Backend::reference, sizes);
}

std::uint64_t check_sweeps_on_all_blocks(int device, GpuKernel kernel) {
    return check_streams({.device = device, .kernel = kernel}, Backend::cpu, std::array{ArenaSize{30, 5}});
}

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
