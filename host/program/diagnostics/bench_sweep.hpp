#pragma once

/// Fine sweeps, timed from start to end as `run` does them: with the engines' start, the scheduler and the summaries.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

/// A shorter sweep's speed is too unsure to judge a node by.
inline constexpr double telling_sweep_seconds = 2;

struct BenchSweep {
    std::string_view name;
    std::string_view json_key;
    std::string_view noun;  ///< For sentences.
    Estimator estimator;
    std::vector<Point> points;
};

/// The dense start at p = 0.001, 0.002 and so on up to 1; and the points of the bundled config `fine-p`.
std::vector<BenchSweep> bench_sweeps();

struct SweepRow {
    std::string engine;
    std::vector<int> devices;
    std::uint64_t trials = 0;  ///< Of each point.
    double seconds = 0;
    double steps_a_second = 0;
    std::optional<double> gpu_busy;
    std::string checksum;  ///< Of all tallies.
};

struct SweepRun {
    BenchSweep sweep;
    std::vector<SweepRow> rows;
    std::vector<std::string> failures;
};

/// On all the CPU's threads and on `devices` together, as far as `hardware` allows. Each runs the sweep with 10 trials
/// a point, and then with ten times as many until it takes `enough_seconds`.
SweepRun time_sweep(const BenchSweep& sweep, const Hardware& hardware, const std::vector<int>& devices,
                    double enough_seconds = telling_sweep_seconds);

}  // namespace ringmarch::detail
