#include "diagnostics/trial_need.hpp"

#include <cmath>

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

std::optional<ByEstimator> trials_needed(const BenchCase& bench_case, std::optional<int> threads) {
    if (bench_case.spread_trials == 0) return std::nullopt;
    const Results results = run({.points = {bench_case.point},
                                 .trials = bench_case.spread_trials,
                                 .seed = bench_seed,
                                 .hardware = {.backend = Backend::cpu, .threads = threads},
                                 .estimator = Estimator::controlled});
    const Summary& summary = results.points.front().summary;
    const double mean = summary.mean.value_or(0);
    const double excess = (summary.ci_high.value_or(0) - mean) / (bench_precision * mean);
    const double controlled = excess * excess * static_cast<double>(bench_case.spread_trials);
    return ByEstimator{std::ceil(controlled * summary.gain.value_or(1)), std::ceil(controlled)};
}

}  // namespace ringmarch::detail
