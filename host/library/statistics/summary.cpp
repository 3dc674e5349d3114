#include "ringmarch/summary.hpp"

#include <cmath>

#include "model/require.hpp"
#include "statistics/big_integer.hpp"
#include "statistics/student.hpp"

namespace ringmarch {
namespace {

/// The smallest T that at least `percent` of all trials finish by.
std::optional<std::uint64_t> quantile(const Tally& tally, unsigned percent) {
    StepCount reached = 0;
    for (const Bin& bin : tally.histogram) {
        reached += bin.count;
        if (100 * reached >= StepCount{percent} * tally.trials()) return tally.highest_in(bin);
    }
    return std::nullopt;
}

double mean_of(const Tally& tally) {
    StepCount sum = 0;
    for (const Bin& bin : tally.histogram) sum += StepCount{bin.steps} * bin.count;
    if (tally.binning) sum = tally.binning->times;
    // Where every T is equal, the division could round away from it.
    if (tally.histogram.size() == 1) {
        const std::uint64_t highest = tally.highest_in(tally.histogram.front());
        if (sum == StepCount{highest} * tally.finished) return static_cast<double>(highest);
    }
    return static_cast<double>(sum) / static_cast<double>(tally.finished);
}

double squared_deviations(const Tally& tally, double mean) {
    if (tally.binning) {
        const detail::BigInteger sum = tally.binning->times;
        return detail::ratio_of(detail::big_of(tally.binning->squares) * tally.finished - sum * sum, tally.finished);
    }
    double squares = 0;
    for (const Bin& bin : tally.histogram) {
        const double deviation = static_cast<double>(bin.steps) - mean;
        squares += deviation * deviation * static_cast<double>(bin.count);
    }
    return squares;
}

}  // namespace

Summary summarise(const Tally& tally, double confidence) {
    detail::require_share("confidence", confidence);
    Summary summary;
    summary.median = quantile(tally, 50);
    summary.q90 = quantile(tally, 90);
    summary.q99 = quantile(tally, 99);
    if (tally.finished == 0) return summary;

    const double mean = mean_of(tally);
    summary.mean = summary.plain_mean = mean;
    if (tally.finished == 1) return summary;

    const auto samples = static_cast<double>(tally.finished);
    const double stddev = std::sqrt(squared_deviations(tally, mean) / (samples - 1));
    const double se = stddev / std::sqrt(samples);
    const double half_width = detail::student_factor(tally.finished, confidence) * se;
    summary.stddev = stddev;
    summary.se = summary.plain_se = se;
    if (se > 0) summary.gain = 1;
    summary.ci_low = mean - half_width;
    summary.ci_high = mean + half_width;
    return summary;
}

}  // namespace ringmarch
