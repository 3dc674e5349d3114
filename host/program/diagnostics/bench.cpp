#include "diagnostics/bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>

#include "engines/cpu/cpu_engine.hpp"
#include "engines/fleet.hpp"
#include "model/packed_result.hpp"
#include "model/prepared_point.hpp"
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

    [[nodiscard]] double step_rate() const { return steps / seconds; }
};

/// Every engine runs its own `trials`, all at once.
Timing time_fleet(const Fleet& fleet, const Point& point, std::uint64_t trials) {
    const Stopwatch clock;
    std::vector<std::future<Tally>> tallies;
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        const TrialRange range{tallies.size() * trials, (tallies.size() + 1) * trials};
        tallies.push_back(std::async(std::launch::async, [&, range] { return engine->run(point, bench_seed, range); }));
    }
    double steps = 0;
    for (std::future<Tally>& tally : tallies) steps += static_cast<double>(tally.get().steps);
    return {clock.seconds(), static_cast<double>(trials * tallies.size()), steps};
}

void set_rates(BenchRow& row, std::vector<Timing> timings) {
    std::ranges::sort(timings, {}, &Timing::step_rate);
    const Timing& median = timings[timings.size() / 2];
    row.trials_a_second = median.trials / median.seconds;
    row.steps_a_second = median.step_rate();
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
    for (int repeat = 0; repeat < repeats; ++repeat) {
        const Stopwatch clock;
        fleet.target->draw_only(plan, steps);
        rate =
            std::max(rate, static_cast<double>(steps * fleet.engines.size()) * fleet.target->lanes / clock.seconds());
    }
    return rate;
}

BenchRow measure(const Fleet& fleet, const BenchCase& bench_case, const std::vector<TrialResult>& expected) {
    const Point& point = bench_case.point;
    BenchRow row;
    row.engine = fleet.description;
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
    while (timings.size() < wanted) timings.push_back(time_fleet(fleet, point, trials));
    set_rates(row, timings);

    const PreparedPoint prepared(point, bench_seed);
    if (!prepared.plan().jumps) row.philox_nanoseconds = 1e9 / draw_rate(fleet, point, prepared.plan());
    return row;
}

std::vector<Fleet> fleets_to_measure(const Hardware& hardware) {
    std::vector<Fleet> fleets;
    if (hardware.backend == Backend::reference) return fleets;
    if (hardware.backend != Backend::cuda) {
        FleetOptions options{hardware};
        options.backend = Backend::cpu;
        Fleet all_threads = make_fleet(options);
        options.threads = 1;
        if (all_threads.engines.size() > 1) fleets.push_back(make_fleet(options));
        fleets.push_back(std::move(all_threads));
    }
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        if (hardware.kernel != GpuKernel::automatic && hardware.kernel != kernel) continue;
        FleetOptions options{hardware};
        options.kernel = kernel;
        options.streams_per_gpu = 2;
        if (Fleet fleet = make_fleet(options); fleet.backend == Backend::cuda) fleets.push_back(std::move(fleet));
    }
    return fleets;
}

}  // namespace

std::vector<BenchResult> run_bench(const std::vector<BenchCase>& cases, const Hardware& hardware) {
    const std::vector<Fleet> fleets = fleets_to_measure(hardware);
    std::vector<BenchResult> results;
    for (const BenchCase& bench_case : cases) {
        std::vector<TrialResult> expected;
        std::vector<BenchRow> rows{measure_reference(bench_case, expected)};
        for (const Fleet& fleet : fleets) {
            try {
                rows.push_back(measure(fleet, bench_case, expected));
            } catch (const InputError&) {
                continue;  // Too large for the packed kernel.
            }
            rows.back().times_reference = rows.back().steps_a_second / rows.front().steps_a_second;
        }
        results.push_back({bench_case, std::move(rows)});
    }
    return results;
}

}  // namespace ringmarch::detail
