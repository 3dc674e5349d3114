#pragma once

/// A fine sweep, timed from start to end as `run` does it: with the engines' start, the scheduler and the summaries.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/hardware.hpp"

namespace ringmarch::detail {

inline constexpr std::string_view sweep_case_name = "sweep";
/// A shorter sweep's speed is too unsure to judge a node by.
inline constexpr double telling_sweep_seconds = 2;

/// The dense start at p = 0.001, 0.002 and so on up to 1.
std::vector<Point> bench_sweep();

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
    std::size_t points = 0;
    std::vector<SweepRow> rows;
    std::vector<std::string> failures;
};

/// On all the CPU's threads and on `devices` together, as far as `hardware` allows. Each runs the sweep with 10 trials
/// a point, and then with ten times as many until it takes `enough_seconds`.
SweepRun time_sweep(const std::vector<Point>& points, const Hardware& hardware, const std::vector<int>& devices,
                    double enough_seconds = telling_sweep_seconds);

}  // namespace ringmarch::detail
