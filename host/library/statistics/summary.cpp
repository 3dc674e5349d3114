#include "ringmarch/summary.hpp"

#include <cmath>

#include "model/require.hpp"
#include "statistics/student.hpp"

namespace ringmarch {
namespace {

/// The smallest T that at least `percent` of all trials finish by.
std::optional<std::uint64_t> quantile(const Tally& tally, unsigned percent) {
    StepCount reached = 0;
    for (const Bin& bin : tally.histogram) {
        reached += bin.count;
        if (100 * reached >= StepCount{percent} * tally.trials()) return bin.steps;
    }
    return std::nullopt;
}

}  // namespace

Summary summarise(const Tally& tally, double confidence) {
    detail::require_share("confidence", confidence);
    Summary summary;
    summary.median = quantile(tally, 50);
    summary.q90 = quantile(tally, 90);
    summary.q99 = quantile(tally, 99);
    if (tally.finished == 0) return summary;

    StepCount sum = 0;
    for (const Bin& bin : tally.histogram) sum += StepCount{bin.steps} * bin.count;
    const auto samples = static_cast<double>(tally.finished);
    const double mean = tally.histogram.size() == 1 ? static_cast<double>(tally.histogram.front().steps)
                                                    : static_cast<double>(sum) / samples;
    summary.mean = mean;
    if (tally.finished == 1) return summary;

    double squares = 0;
    for (const Bin& bin : tally.histogram) {
        const double deviation = static_cast<double>(bin.steps) - mean;
        squares += deviation * deviation * static_cast<double>(bin.count);
    }
    const double stddev = std::sqrt(squares / (samples - 1));
    const double se = stddev / std::sqrt(samples);
    const double half_width = detail::student_factor(tally.finished, confidence) * se;
    summary.stddev = stddev;
    summary.se = se;
    summary.ci_low = mean - half_width;
    summary.ci_high = mean + half_width;
    return summary;
}

}  // namespace ringmarch
