#pragma once

#include <optional>
#include <string>
#include <vector>

#include "diagnostics/trial_need.hpp"
#include "ringmarch/hardware.hpp"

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
    std::vector<int> devices;
    /// For a GPU alone: its steps a second over those of the node's fastest of the same model, if there are several.
    std::optional<double> share_of_fastest;
    std::optional<double> controlled_trials_a_second;  ///< Only where the case has `spread_trials`.
    std::optional<double> gpu_busy;                    ///< The share of the time in which a GPU had a kernel to run.

    [[nodiscard]] std::string checksum_text() const;
};

struct BenchResult {
    BenchCase bench_case;
    std::vector<BenchRow> rows;
    std::optional<ByEstimator> trials_needed{};

    /// The time to `bench_precision` at the row's rates, if both are known.
    [[nodiscard]] std::optional<ByEstimator> seconds_needed(const BenchRow& row) const;
};

struct SuiteRun {
    std::vector<BenchResult> results;
    std::vector<int> devices;
    std::vector<std::string> failures;  ///< An engine that fails has no rows from there on.
    std::vector<std::string> unusable_gpus;
};

struct Fleet;

/// The engines to measure: the reference, the CPU engine on one thread and on all, and each kernel and then the
/// engine's own choice on each GPU alone and on all together. `hardware` narrows that down.
class Suite {
  public:
    explicit Suite(const Hardware& hardware);
    Suite(const Suite&) = delete;
    Suite& operator=(const Suite&) = delete;
    ~Suite();

    [[nodiscard]] const std::vector<int>& devices() const { return devices_; }
    [[nodiscard]] SuiteRun run(const std::vector<BenchCase>& cases) const;

  private:
    void add_gpus(const Hardware& hardware, GpuKernel kernel);

    std::optional<int> threads_;
    std::vector<Fleet> fleets_;
    std::vector<int> devices_;
    std::vector<std::string> unusable_gpus_;
};

}  // namespace ringmarch::detail
