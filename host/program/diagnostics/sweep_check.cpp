#include "diagnostics/sweep_check.hpp"

#include <fmt/format.h>

#include <future>

#include "diagnostics/comparing.hpp"
#include "diagnostics/sample_points.hpp"
#include "engines/fleet.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {
namespace {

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

}  // namespace

std::uint64_t check_sweeps_on_few_blocks(int device, GpuKernel kernel) {
    constexpr std::array<ArenaSize, 8> sizes{{{30, 5}, {8, 2}, {32, 9}, {40, 3}, {70, 3}, {5, 33}, {20, 1}, {33, 17}}};
    return check_streams({.device = device, .kernel = kernel, .most_blocks = 1}, Backend::reference, sizes);
}

std::uint64_t check_sweeps_on_all_blocks(int device, GpuKernel kernel) {
    return check_streams({.device = device, .kernel = kernel}, Backend::cpu, std::array{ArenaSize{30, 5}});
}

}  // namespace ringmarch::detail
