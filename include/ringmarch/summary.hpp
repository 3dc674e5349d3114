#pragma once

#include <cstdint>
#include <optional>

#include "ringmarch/estimator.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch {

/// Statistics of the stopping time T. A field is empty where it is undefined.
struct Summary {
    // Over the finished trials. The interval is Student's, for the mean.
    std::optional<double> mean;
    std::optional<double> stddev;
    std::optional<double> se;
    std::optional<double> ci_low;
    std::optional<double> ci_high;
    // Over all trials; empty where unfinished trials hide them. With a resolution, the highest T of their bin.
    std::optional<std::uint64_t> median;
    std::optional<std::uint64_t> q90;
    std::optional<std::uint64_t> q99;

    Estimator estimator = Estimator::plain;  ///< That gave the mean, `se` and the interval.
    std::optional<double> plain_mean{};
    std::optional<double> plain_se{};
    std::optional<double> gain{};  ///< How many times more trials the plain estimator needs for this `se`.
};

/// By the plain estimator. Throws `InputError` unless `confidence` lies strictly between 0 and 1.
Summary summarise(const Tally& tally, double confidence = 0.95);

/// By the controlled estimator, if all the trials of this tally of `point` have controls and they are enough for the
/// fit; otherwise like `summarise`.
Summary summarise_controlled(const Point& point, const Tally& tally, double confidence = 0.95);

}  // namespace ringmarch
