#pragma once

#include <optional>

#include "diagnostics/bench_suite.hpp"

namespace ringmarch::detail {

/// The half-width of the 95% interval that `bench` gives the time to, as a share of the mean.
inline constexpr double bench_precision = 0.001;

struct ByEstimator {
    double plain = 0;
    double controlled = 0;
};

/// The trials that `bench_precision` takes, from the spread of the case's first `spread_trials`, which it runs on the
/// CPU. It is the same on every machine. Nothing if the case has none.
std::optional<ByEstimator> trials_needed(const BenchCase& bench_case, std::optional<int> threads);

}  // namespace ringmarch::detail
