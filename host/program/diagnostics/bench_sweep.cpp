#include "diagnostics/bench_sweep.hpp"

#include <fmt/format.h>

#include "diagnostics/bench_suite.hpp"
#include "diagnostics/busy_time.hpp"
#include "experiment/records.hpp"
#include "experiment/results.hpp"
#include "experiment/run_tasks.hpp"
#include "experiment/tasks.hpp"
#include "experiment/validation.hpp"
#include "options/flags.hpp"
#include "ringmarch/sweep.hpp"
#include "system/checksum.hpp"

namespace ringmarch::detail {
namespace {

SweepRow time_once(const BenchSweep& sweep, std::uint64_t trials, const Hardware& hardware) {
    const Stopwatch clock;
    const Experiment experiment =
        settled({.points = sweep.points, .trials = trials, .seed = bench_seed, .estimator = sweep.estimator});
    FleetOptions options{hardware};
    options.notes_busy_spans = true;
    const Fleet fleet = make_fleet(options);
    std::vector<Record> records;
    const RunEnd end = run_tasks(tasks_of(experiment, records_for(experiment, records)), fleet, {});
    if (end.failed_gpus) throw Error(end.failed_gpus->message);
    const Results results = results_from(std::move(records), {});
    const double seconds = clock.seconds();

    double steps = 0;
    std::uint32_t checksum = 0;
    for (const PointResult& point : results.points) {
        const Tally& tally = point.tally;
        steps += static_cast<double>(tally.steps);
        checksum = checksum_of(fmt::format("{},{},{},{};", tally.finished, tally.never, tally.clockwise, tally.steps),
                               checksum);
    }
    return {fleet.name(),
            fleet.devices,
            trials,
            seconds,
            steps / seconds,
            take_busy_share(fleet, seconds),
            fmt::format("{:08x}", checksum)};
}

void add_rows(SweepRun& run, const Hardware& hardware, double enough_seconds) try {
    std::uint64_t trials = 1;
    do {
        run.rows.push_back(time_once(run.sweep, trials *= 10, hardware));
    } while (run.rows.back().seconds < enough_seconds);
} catch (const Error& error) {
    run.failures.push_back(
        fmt::format("{} failed in the {}: {}", name_of(hardware.backend), run.sweep.noun, with_flags(error)));
}

}  // namespace

std::vector<BenchSweep> bench_sweeps() {
    const Sweep even{.start = {Density{0.5}}, .p = parse_real_sweep("0.001:1:0.001")};
    const Sweep fine{.start = {Density{0.1}, Density{0.5}}, .q = {1, 0}, .p = parse_real_sweep("1e-4:1:log41")};
    return {{"sweep", "sweep", "sweep", Estimator::plain, points_of(even)},
            {"fine-p", "fine_p", "controlled fine-p sweep", Estimator::controlled, points_of(fine)}};
}

SweepRun time_sweep(const BenchSweep& sweep, const Hardware& hardware, const std::vector<int>& devices,
                    double enough_seconds) {
    SweepRun run{sweep, {}, {}};
    Hardware own = hardware;
    own.backend = Backend::cpu;
    if (hardware.backend == Backend::automatic || hardware.backend == Backend::cpu) add_rows(run, own, enough_seconds);
    own.backend = Backend::cuda;
    own.devices = devices;
    if (!devices.empty()) add_rows(run, own, enough_seconds);
    return run;
}

}  // namespace ringmarch::detail
