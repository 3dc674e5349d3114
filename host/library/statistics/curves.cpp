#include "ringmarch/curves.hpp"

#include <algorithm>
#include <cmath>

#include "model/require.hpp"
#include "statistics/allowance.hpp"
#include "statistics/big_integer.hpp"
#include "statistics/measure.hpp"
#include "statistics/student.hpp"
#include "statistics/unread.hpp"

namespace ringmarch {
namespace {

using detail::Measure;

/// Student's would have no width for as long as no trial has agreed, or once all have.
Interval interval_of_consensus(std::uint64_t count, std::uint64_t trials, double factor, double confidence) {
    const double share = static_cast<double>(count) / static_cast<double>(trials);
    const double pull = factor * factor / static_cast<double>(trials);
    const double centre = (share + pull / 2) / (1 + pull);
    const double half_width = std::sqrt(pull * share * (1 - share) + pull * pull / 4) / (1 + pull);
    // Wilson's own end stays too far from a bound that only a few trials have left.
    constexpr std::uint64_t few = 3;
    return {count > few ? centre - half_width : interval_of_share(count, trials, confidence).low,
            trials - count > few ? centre + half_width : interval_of_share(count, trials, confidence).high};
}

/// Student's, with room on each side for a few trials unlike any that were met.
Interval interval_of_reading(const Measure& measure, std::uint64_t step, double mean, double se, double trials,
                             double factor) {
    const double half_width = factor * se;
    // Where most trials sit at a bound, or nearly all agree, the others could be anywhere.
    const double stddev = se * std::sqrt(trials);
    const bool is_piled =
        stddev < measure.grain / 4 || std::min(mean - measure.lowest, measure.highest - mean) < stddev;
    const bool are_odd = mean * mean <= measure.odd_share * (mean * mean + stddev * stddev);
    const double one_count = are_odd ? measure.reach_by(step) : 2 * measure.grain;
    const double to_top = std::isinf(measure.highest) ? one_count : measure.highest - mean;
    const auto reach = [&](double distance) {
        const double shift = factor * factor * std::max(is_piled ? distance : 0, measure.grain) / trials;
        return detail::is_worth_adding(shift * shift, half_width) ? std::sqrt(half_width * half_width + shift * shift)
                                                                  : half_width;
    };
    return {mean - reach(mean - measure.lowest), mean + reach(to_top)};
}

std::vector<Reading> readings_of(const Point& point, const Tally& tally, Observable observable, int track,
                                 const Measure& measure, double confidence) {
    using detail::BigInteger;
    const auto& [at, trials, sums] = tally.observed;
    detail::require_share("confidence", confidence);
    if (at.empty() || sums.size() != (trials > 0 ? at.size() * curve_count(point.k) : 0))
        throw InputError("the tally holds no observation of this point");

    const BigInteger all_units = BigInteger(measure.unit) * trials;
    const double factor = trials > 1 ? detail::student_factor(trials, confidence) : 0;
    const auto samples = static_cast<double>(trials);
    std::vector<Reading> curve;
    curve.reserve(at.size());
    for (std::size_t stop = 0; stop < at.size(); ++stop) {
        Reading& reading = curve.emplace_back(Reading{at[stop]});
        if (trials == 0) continue;
        const PowerSums& own = sums[stop * curve_count(point.k) + curve_index(observable, track)];
        if (own == detail::unread) continue;
        const BigInteger sum = own.values;
        const double mean = detail::ratio_of(sum + all_units * measure.lowest, all_units);
        reading.mean = mean;
        if (trials == 1) continue;
        const double se = std::sqrt(
            detail::ratio_of(detail::big_of(own.squares) * trials - sum * sum, all_units * all_units * (trials - 1)));
        const bool is_exact = measure.stays_alike || (measure.starts_alike && at[stop] == 0);
        Interval interval{mean, mean};
        if (observable == Observable::consensus) {
            const auto count = static_cast<std::uint64_t>(std::min<__uint128_t>(own.values, trials));
            interval = interval_of_consensus(count, trials, factor, confidence);
        } else if (se > 0 || !is_exact) {
            interval = interval_of_reading(measure, at[stop], mean, se, samples, factor);
        }
        reading.se = se;
        reading.stddev = se * std::sqrt(samples);
        reading.ci_low = std::max<double>(interval.low, measure.lowest);
        reading.ci_high = std::min(interval.high, measure.highest);
    }
    return curve;
}

}  // namespace

std::vector<Reading> curve_of(const Point& point, const Tally& tally, Observable observable, int track,
                              double confidence) {
    const int tracks = observable == Observable::occupancy ? point.k : 1;
    detail::require_parameter(track >= 0 && track < tracks, "track", track,
                              fmt::format("must be from 0 to {} for {}", tracks - 1, name_of(observable)));
    return readings_of(point, tally, observable, track, detail::measures_of(point).at(curve_index(observable)),
                       confidence);
}

std::vector<Curve> curves_of(const Point& point, const Tally& tally, double confidence) {
    const detail::Measures measures = detail::measures_of(point);
    std::vector<Curve> curves(curve_count(point.k));
    for (const Observable observable : all_observables) {
        const bool by_track = observable == Observable::occupancy;
        for (int track = 0; track < (by_track ? point.k : 1); ++track) {
            curves[curve_index(observable, track)] = {
                observable, by_track ? std::optional(track) : std::nullopt,
                readings_of(point, tally, observable, track, measures.at(curve_index(observable)), confidence)};
        }
    }
    return curves;
}

std::vector<Curve> listed_curves_of(const Point& point, const Tally& tally, double confidence) {
    std::vector<Curve> curves = curves_of(point, tally, confidence);
    std::erase_if(curves, [&](const Curve& curve) { return !detail::has_curve(tally.observed, curve.observable); });
    std::ranges::stable_sort(curves, {}, &Curve::observable);
    return curves;
}

}  // namespace ringmarch
