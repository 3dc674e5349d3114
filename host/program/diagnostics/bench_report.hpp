#pragma once

/// All that `bench` found out about a node, and the verdict on it.

#include "diagnostics/baseline.hpp"

namespace ringmarch::detail {

inline constexpr double default_tolerance = 0.1;

struct BenchReport {
    SuiteRun suite;
    std::optional<Sustained> sustained{};
    std::optional<Comparison> comparison{};
    int missing_gpus = 0;  ///< Those that the other node used, and this one does not have.
    SensorLog::ByDevice health{};
    std::string no_sensors{};  ///< Why `health` is empty.
    double tolerance = default_tolerance;
    bool judges_speed = false;  ///< Slowness is a failure, and not only a remark.
    std::vector<SweepRun> sweeps{};
};

struct NodeVerdict {
    std::vector<std::string> failures;
    std::vector<std::string> remarks;
    bool compared_speeds = false;  ///< Of two GPUs, of two nodes, or early and late in a sustained run.
};

NodeVerdict verdict_on(const BenchReport& report);

void write_bench_table(const BenchReport& report, const Sink& write);
void write_bench_json(const BenchReport& report, const Sink& write);

}  // namespace ringmarch::detail
