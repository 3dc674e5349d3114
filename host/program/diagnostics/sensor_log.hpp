#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "diagnostics/nvml.hpp"

namespace ringmarch::detail {

/// The worst that a GPU's sensors showed over some time. Clocks count only while it was busy.
struct Health {
    std::optional<unsigned> lowest_core_megahertz;
    std::optional<unsigned> highest_core_megahertz;
    std::optional<unsigned> lowest_memory_megahertz;
    std::optional<unsigned> highest_celsius;
    std::optional<unsigned> highest_milliwatts;
    std::optional<std::uint64_t> clock_reasons;
    std::optional<std::uint64_t> corrected_errors;  ///< New in that time, as are the next.
    std::optional<std::uint64_t> uncorrected_errors;

    /// `before` is the reading that came before this one.
    void add(const SensorReading& reading, const SensorReading& before);
};

/// Reads the sensors of some GPUs a few times a second, for as long as it lives.
class SensorLog {
  public:
    using ByDevice = std::map<int, Health>;

    explicit SensorLog(const std::vector<int>& devices);

    /// Why there are no readings; empty if there are.
    [[nodiscard]] const std::string& problem() const { return problem_; }
    /// Since the last call.
    ByDevice take_lap();
    /// Since the start.
    ByDevice whole();

  private:
    void sample();

    std::optional<Nvml> nvml_;
    std::string problem_ = "no GPU is in use";
    std::map<int, std::string> addresses_;
    std::mutex mutex_;
    std::map<int, SensorReading> last_;
    ByDevice lap_;
    ByDevice whole_;
    std::condition_variable_any woken_;
    std::jthread sampler_;
};

}  // namespace ringmarch::detail
