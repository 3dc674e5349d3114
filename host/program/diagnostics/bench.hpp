#pragma once

#include <optional>
#include <string>
#include <vector>

#include "diagnostics/bench_suite.hpp"
#include "ringmarch/hardware.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// One engine's figures for one case. Rates are the median of the repeats.
struct BenchRow {
    std::string engine;
    double trials_a_second = 0;
    double steps_a_second = 0;
    std::optional<double> spread;  ///< The range of the steps a second over their median; nothing if run once.
    double times_reference = 1;    ///< In steps a second.
    std::optional<double> philox_nanoseconds;  ///< A step's Philox calls alone; nothing where steps are jumped.
    std::uint64_t checksum_trials = 0;
    std::uint32_t checksum = 0;
    bool matches_reference = true;
};

struct BenchResult {
    BenchCase bench_case;
    std::vector<BenchRow> rows;
};

/// Measures the reference, the CPU engine on one thread and on all, and each kernel on all chosen GPUs
/// together. `hardware` narrows that down.
std::vector<BenchResult> run_bench(const std::vector<BenchCase>& cases, const Hardware& hardware);

void write_bench_table(const std::vector<BenchResult>& results, const Sink& write);
void write_bench_json(const std::vector<BenchResult>& results, const Sink& write);

}  // namespace ringmarch::detail
