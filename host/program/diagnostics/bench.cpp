#include "diagnostics/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <map>
#include <set>

#include "diagnostics/busy_time.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "engines/fleet.hpp"
#include "model/packed_result.hpp"
#include "model/prepared_point.hpp"
#include "options/flags.hpp"
#include "ringmarch/error.hpp"
#include "system/checksum.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {
namespace {

constexpr double repeat_seconds = 0.2;
constexpr int repeats = 3;

struct Timing {
    double seconds = 0;
    double trials = 0;
    double steps = 0;
    std::optional<double> gpu_busy{};

    [[nodiscard]] double step_rate() const { return steps / seconds; }
    [[nodiscard]] double trial_rate() const { return trials / seconds; }
};

/// Every engine runs its own `trials`, all at once.
Timing time_fleet(const Fleet& fleet, const Point& point, std::uint64_t trials,
                  Estimator estimator = Estimator::plain) {
    take_busy_share(fleet, 1);  // Drops what came before.
    const Stopwatch clock;
    std::vector<std::future<Tally>> tallies;
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        const TrialRange range{tallies.size() * trials, (tallies.size() + 1) * trials};
        tallies.push_back(std::async(std::launch::async, [&, range] {
            return engine->run(point, bench_seed, range, {.estimator = estimator}).value_or(Tally{});
        }));
    }
    double steps = 0;
    for (std::future<Tally>& tally : tallies) steps += static_cast<double>(tally.get().steps);
    const double seconds = clock.seconds();
    return {seconds, static_cast<double>(trials * tallies.size()), steps, take_busy_share(fleet, seconds)};
}

/// Sorts them, slowest first.
Timing median_of(std::vector<Timing>& timings) {
    std::ranges::sort(timings, {}, &Timing::step_rate);
    return timings[timings.size() / 2];
}

void set_rates(BenchRow& row, std::vector<Timing> timings) {
    const Timing median = median_of(timings);
    row.trials_a_second = median.trial_rate();
    row.steps_a_second = median.step_rate();
    row.gpu_busy = median.gpu_busy;
    if (timings.size() > 1)
        row.spread = (timings.back().step_rate() - timings.front().step_rate()) / median.step_rate();
}

void set_checksum(BenchRow& row, const std::vector<TrialResult>& results) {
    row.checksum_trials = results.size();
    for (const TrialResult& result : results)
        row.checksum = checksum_of(fmt::format("{},", pack_result(result)), row.checksum);
}

BenchRow measure_reference(const BenchCase& bench_case, std::vector<TrialResult>& results) {
    const std::unique_ptr<Engine> engine = make_engine(Backend::reference);
    std::vector<Timing> timings;
    for (const Stopwatch total; timings.size() < repeats && total.seconds() < repeats * repeat_seconds;) {
        const Stopwatch clock;
        const Tally tally =
            engine->run(bench_case.point, bench_seed, {0, bench_case.reference_trials}, {nullptr, &results})
                .value_or(Tally{});
        timings.push_back({clock.seconds(), static_cast<double>(tally.trials()), static_cast<double>(tally.steps)});
    }
    BenchRow row;
    row.engine = engine->name();
    set_rates(row, timings);
    set_checksum(row, results);
    return row;
}

/// The steps a second of the fleet's Philox calls alone.
double draw_rate(const Fleet& fleet, const Point& point, const Plan& plan) {
    double rate = 0;
    for (const int device : fleet.devices) rate += gpu_draw_rate(device, point);
    if (fleet.target == nullptr) return rate;
    const std::uint64_t steps = 1 + 200'000U / static_cast<unsigned>(plan.step_words.calls);
    const Loops& loops = loops_for(*fleet.target, plan.shape, max_trials);
    for (int repeat = 0; repeat < repeats; ++repeat) {
        const Stopwatch clock;
        loops.draw_only(plan, steps);
        rate = std::max(rate, static_cast<double>(steps * fleet.engines.size()) * loops.trials / clock.seconds());
    }
    return rate;
}

BenchRow measure(const Fleet& fleet, const BenchCase& bench_case, const std::vector<TrialResult>& expected) {
    const Point& point = bench_case.point;
    BenchRow row;
    row.engine = fleet.name();
    row.devices = fleet.devices;
    std::vector<TrialResult> results;
    fleet.engines.front()->run(point, bench_seed, {0, bench_case.checksum_trials}, {nullptr, &results});
    set_checksum(row, results);
    row.matches_reference = std::equal(expected.begin(), expected.end(), results.begin());

    // Growing toward a repeat's length also warms the engines up.
    std::uint64_t trials = std::max(bench_case.fewest_timed_trials, fleet.engines.front()->width(point));
    std::vector<Timing> timings{time_fleet(fleet, point, trials)};
    while (timings.back().seconds < repeat_seconds) {
        const double growth = std::clamp(1.3 * repeat_seconds / timings.back().seconds, 1.5, 64.0);
        trials = static_cast<std::uint64_t>(growth * static_cast<double>(trials));
        timings = {time_fleet(fleet, point, trials)};
    }
    const std::size_t wanted = timings.back().seconds < 1 ? repeats : 2;
    // In turns, so that both estimators meet the same noise.
    std::vector<Timing> controlled;
    const bool compares = bench_case.spread_trials > 0;
    if (compares) time_fleet(fleet, point, 1, Estimator::controlled);  // Loads a GPU's kernels.
    for (std::size_t repeat = 0; repeat < wanted; ++repeat) {
        if (repeat > 0) timings.push_back(time_fleet(fleet, point, trials));
        if (compares) controlled.push_back(time_fleet(fleet, point, trials, Estimator::controlled));
    }
    set_rates(row, timings);
    if (compares) row.controlled_trials_a_second = median_of(controlled).trial_rate();

    const PreparedPoint prepared(point, bench_seed);
    if (!prepared.plan().jumps) row.philox_nanoseconds = 1e9 / draw_rate(fleet, point, prepared.plan());
    return row;
}

/// Such as "cuda (block)" and the GPU's model; empty unless the row is of one GPU.
std::string peer_group(const BenchRow& row, const GpuSurvey& survey) {
    if (row.devices.size() != 1) return {};
    return row.engine.substr(0, row.engine.find(" on ")) + survey.gpus.at(row.devices.front()).name;
}

void compare_peers(std::vector<BenchRow>& rows, const GpuSurvey& survey) {
    std::map<std::string, std::vector<double>> rates;
    for (const BenchRow& row : rows) rates[peer_group(row, survey)].push_back(row.steps_a_second);
    for (BenchRow& row : rows) {
        const std::vector<double>& peers = rates[peer_group(row, survey)];
        if (row.devices.size() == 1 && peers.size() > 1)
            row.share_of_fastest = row.steps_a_second / std::ranges::max(peers);
    }
}

}  // namespace

std::string BenchRow::checksum_text() const { return fmt::format("{:08x}", checksum); }

std::optional<ByEstimator> BenchResult::seconds_needed(const BenchRow& row) const {
    if (!trials_needed || !row.controlled_trials_a_second) return std::nullopt;
    return ByEstimator{trials_needed->plain / row.trials_a_second,
                       trials_needed->controlled / *row.controlled_trials_a_second};
}

Suite::Suite(const Hardware& hardware) : threads_(hardware.threads) {
    if (hardware.backend == Backend::reference) return;
    if (hardware.backend != Backend::cuda) {
        FleetOptions options{hardware};
        options.backend = Backend::cpu;
        Fleet all_threads = make_fleet(options);
        options.threads = 1;
        if (all_threads.engines.size() > 1) fleets_.push_back(make_fleet(options));
        fleets_.push_back(std::move(all_threads));
    }
    if (hardware.backend == Backend::cpu) return;
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed, GpuKernel::automatic}) {
        if (hardware.kernel == GpuKernel::automatic || hardware.kernel == kernel) add_gpus(hardware, kernel);
    }
    for (const Gpu& gpu : hardware.devices.empty() ? survey_gpus().gpus : std::vector<Gpu>{}) {
        if (std::ranges::count(devices_, gpu.index) == 0)
            unusable_gpus_.push_back(problem_with(gpu).value_or(gpu.label() + " cannot be used"));
    }
}

Suite::~Suite() = default;

void Suite::add_gpus(const Hardware& hardware, GpuKernel kernel) {
    FleetOptions options{hardware};
    options.kernel = kernel;
    options.streams_per_gpu = 2;
    options.leaves_stragglers = false;  // A row of a GPU must not time or check the CPU.
    options.notes_busy_spans = true;
    Fleet all = make_fleet(options);
    if (all.backend != Backend::cuda) return;
    devices_ = all.devices;
    for (const int device : devices_.size() > 1 ? devices_ : std::vector<int>{}) {
        options.devices = {device};
        fleets_.push_back(make_fleet(options));
    }
    fleets_.push_back(std::move(all));
}

SuiteRun Suite::run(const std::vector<BenchCase>& cases) const {
    SuiteRun run{{}, devices_, {}, unusable_gpus_};
    const GpuSurvey survey = devices_.empty() ? GpuSurvey{} : survey_gpus();
    std::set<const Fleet*> failed;
    for (const BenchCase& bench_case : cases) {
        std::vector<TrialResult> expected;
        std::vector<BenchRow> rows{measure_reference(bench_case, expected)};
        for (const Fleet& fleet : fleets_) {
            if (failed.contains(&fleet)) continue;
            try {
                rows.push_back(measure(fleet, bench_case, expected));
                rows.back().times_reference = rows.back().steps_a_second / rows.front().steps_a_second;
            } catch (const InputError&) {
                continue;  // Too large for the packed kernel.
            } catch (const Error& error) {
                failed.insert(&fleet);
                run.failures.push_back(
                    fmt::format("{} failed in {}: {}", fleet.name(), bench_case.name, with_flags(error)));
            }
        }
        compare_peers(rows, survey);
        run.results.push_back(
            {bench_case, std::move(rows), fleets_.empty() ? std::nullopt : trials_needed(bench_case, threads_)});
    }
    return run;
}

}  // namespace ringmarch::detail
