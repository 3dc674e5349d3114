#include "statistics/plain.hpp"

#include <algorithm>
#include <cmath>

#include "statistics/big_integer.hpp"
#include "statistics/student.hpp"

namespace ringmarch::detail {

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
        const BigInteger sum = tally.binning->times;
        return ratio_of(big_of(tally.binning->squares) * tally.finished - sum * sum, tally.finished);
    }
    double squares = 0;
    for (const Bin& bin : tally.histogram) {
        const double deviation = static_cast<double>(bin.steps) - mean;
        squares += deviation * deviation * static_cast<double>(bin.count);
    }
    return squares;
}

void Estimate::set_half_width(double half_width) {
    const double mean = summary.mean.value_or(0);
    student_half_width = half_width;
    summary.ci_low = std::max(mean - half_width, 0.0);
    summary.ci_high = std::max(mean + half_width, 0.0);
}

Estimate plain_estimate(const Tally& tally, double confidence) {
    Estimate plain;
    Summary& summary = plain.summary;
    if (tally.finished == 0) return plain;

    const double mean = mean_of(tally);
    summary.mean = summary.plain_mean = summary.finished_mean = mean;
    if (tally.finished == 1) return plain;

    const auto samples = static_cast<double>(tally.finished);
    const double stddev = std::sqrt(squared_deviations(tally, mean) / (samples - 1));
    const double se = stddev / std::sqrt(samples);
    summary.stddev = stddev;
    summary.se = summary.plain_se = se;
    if (se > 0) summary.gain = 1;
    plain.set_half_width(student_factor(tally.finished, confidence) * se);
    return plain;
}

bool has_spread(const Tally& tally) {
    return tally.histogram.size() > 1 || (tally.finished > 1 && squared_deviations(tally, mean_of(tally)) > 0);
}

}  // namespace ringmarch::detail
