#pragma once

/// A long run at full load, in which a device may heat up, slow down or go wrong.

#include <atomic>
#include <string>
#include <vector>

#include "diagnostics/bench_suite.hpp"
#include "diagnostics/sensor_log.hpp"
#include "ringmarch/hardware.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

struct SustainWindow {
    double end_seconds = 0;
    double steps_a_second = 0;
    std::uint64_t ranges = 0;  ///< Those that ended in it, each of them checked.
    std::uint64_t wrong_ranges = 0;
    std::optional<Health> health{};
};

/// One GPU, or the CPU's threads together.
struct SustainedEngine {
    std::string engine;
    std::vector<SustainWindow> windows{};
    std::optional<std::string> failure{};

    [[nodiscard]] double steps_a_second() const;
    /// The last window's rate over the first's, less one.
    [[nodiscard]] double drift() const;
    [[nodiscard]] std::uint64_t wrong_ranges() const;
};

struct Sustained {
    std::string_view case_name;
    std::uint64_t range_trials = 0;
    std::vector<SustainedEngine> engines;
    bool cut_short = false;
};

struct SustainRequest {
    BenchCase bench_case;
    double seconds = 0;
    const std::atomic<bool>& cancel;  ///< Once set, the windows that are over are the result.
    Sink on_window;                   ///< Gets a line about each.
};

/// Keeps busy what `run` would use. Every worker repeats one range of trials, and each tally must equal the first.
Sustained run_sustained(const SustainRequest& request, const Hardware& hardware, SensorLog& sensors);

}  // namespace ringmarch::detail
