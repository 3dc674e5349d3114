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
#include "system/checksum.hpp"

namespace ringmarch::detail {
namespace {

SweepRow time_once(const std::vector<Point>& points, std::uint64_t trials, const Hardware& hardware) {
    const Stopwatch clock;
    const Experiment experiment = settled({.points = points, .trials = trials, .seed = bench_seed});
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

void add_rows(SweepRun& run, const std::vector<Point>& points, const Hardware& hardware, double enough_seconds) try {
    std::uint64_t trials = 1;
    do {
        run.rows.push_back(time_once(points, trials *= 10, hardware));
    } while (run.rows.back().seconds < enough_seconds);
} catch (const Error& error) {
    run.failures.push_back(fmt::format("{} failed in the sweep: {}", name_of(hardware.backend), with_flags(error)));
}

}  // namespace

std::vector<Point> bench_sweep() {
    constexpr int count = 1000;
    std::vector<Point> points;
    for (double index = 1; points.size() < count; ++index)
        points.push_back({30, 5, Density{0.5}, 1, index / count, 0, Goal::global});
    return points;
}

SweepRun time_sweep(const std::vector<Point>& points, const Hardware& hardware, const std::vector<int>& devices,
                    double enough_seconds) {
    SweepRun run{points.size(), {}, {}};
    Hardware own = hardware;
    own.backend = Backend::cpu;
    if (hardware.backend == Backend::automatic || hardware.backend == Backend::cpu)
        add_rows(run, points, own, enough_seconds);
    own.backend = Backend::cuda;
    own.devices = devices;
    if (!devices.empty()) add_rows(run, points, own, enough_seconds);
    return run;
}

}  // namespace ringmarch::detail
