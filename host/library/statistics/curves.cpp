#include "ringmarch/curves.hpp"

#include <algorithm>
#include <cmath>

#include "model/require.hpp"
#include "ringmarch/rules/shares.hpp"
#include "statistics/big_integer.hpp"
#include "statistics/student.hpp"

namespace ringmarch {
namespace {

/// How an observable is kept, and how high it can go.
struct Measure {
    std::uint64_t unit = 1;  ///< The integer that stands for 1.
    double highest = INFINITY;
};

Measure measure_of(Observable observable, const Point& point) {
    switch (observable) {
        case Observable::order:
        case Observable::local_order:
        case Observable::moved: return {detail::whole_share, 1};
        case Observable::consensus: return {1, 1};
        case Observable::occupancy: return {static_cast<std::uint64_t>(point.n), 1};
        case Observable::mixed_tracks: return {1, static_cast<double>(point.k)};
        default: return {};
    }
}

/// Wilson's. Student's would have no width for as long as no trial has agreed, or once all have.
std::pair<double, double> interval_of_proportion(double share, double trials, double factor) {
    const double pull = factor * factor / trials;
    const double centre = (share + pull / 2) / (1 + pull);
    const double half_width = std::sqrt(pull * share * (1 - share) + pull * pull / 4) / (1 + pull);
    return {share > 0 ? centre - half_width : 0, share < 1 ? centre + half_width : 1};
}

}  // namespace

std::vector<Reading> curve_of(const Point& point, const Tally& tally, Observable observable, int track,
                              double confidence) {
    using detail::BigInteger;
    const auto& [at, trials, sums] = tally.observed;
    const int tracks = observable == Observable::occupancy ? point.k : 1;
    detail::require_parameter(track >= 0 && track < tracks, "track", track,
                              fmt::format("must be from 0 to {} for {}", tracks - 1, name_of(observable)));
    detail::require_share("confidence", confidence);
    if (at.empty() || sums.size() != (trials > 0 ? at.size() * curve_count(point.k) : 0))
        throw InputError("the tally holds no observation of this point");

    const Measure measure = measure_of(observable, point);
    const BigInteger all_units = BigInteger(measure.unit) * trials;
    const double factor = trials > 1 ? detail::student_factor(trials, confidence) : 0;
    const auto samples = static_cast<double>(trials);
    std::vector<Reading> curve;
    curve.reserve(at.size());
    for (std::size_t stop = 0; stop < at.size(); ++stop) {
        Reading& reading = curve.emplace_back(Reading{at[stop]});
        if (trials == 0) continue;
        const PowerSums& own = sums[stop * curve_count(point.k) + curve_index(observable, track)];
        const BigInteger sum = own.values;
        const double mean = detail::ratio_of(sum, all_units);
        reading.mean = mean;
        if (trials == 1) continue;
        const double se = std::sqrt(
            detail::ratio_of(detail::big_of(own.squares) * trials - sum * sum, all_units * all_units * (trials - 1)));
        const auto [low, high] = observable == Observable::consensus
                                     ? interval_of_proportion(mean, samples, factor)
                                     : std::pair(mean - factor * se, mean + factor * se);
        reading.se = se;
        reading.stddev = se * std::sqrt(samples);
        reading.ci_low = std::max(low, 0.0);
        reading.ci_high = std::min(high, measure.highest);
    }
    return curve;
}

std::vector<Curve> curves_of(const Point& point, const Tally& tally, double confidence) {
    std::vector<Curve> curves;
    for (const Observable observable : all_observables) {
        const bool by_track = observable == Observable::occupancy;
        for (int track = 0; track < (by_track ? point.k : 1); ++track) {
            curves.push_back({observable, by_track ? std::optional(track) : std::nullopt,
                              curve_of(point, tally, observable, track, confidence)});
        }
    }
    return curves;
}

}  // namespace ringmarch
