#pragma once

/// The ratio of two curves, and where they cross. Their points are independent.

#include <algorithm>
#include <cmath>

#include "fitting/log_curve.hpp"
#include "ringmarch/fit.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {

/// What advice needs to know of a fitted point.
struct PointCost {
    double x = 0;
    double spread = 0;  ///< As of a `Sample`, but for each trial that is run, finished or not.
    double steps = 0;   ///< Of a trial, on average.
    std::uint64_t trials = 0;
    std::uint64_t max_steps = 0;
};

/// What a `FittedCurve` keeps out of sight.
struct CurveModel {
    LogCurve curve;
    double interval_factor = 0;  ///< These two are half-widths, in standard errors.
    double band_factor = 0;
    std::vector<PointCost> costs{};  ///< One for each of its `points`.
    std::vector<std::uint64_t> seeds{};
    std::optional<double> resolution{};
    /// Of the logarithm. A curve with too few points swings in their gaps, and has no value where its error passes
    /// this.
    double largest_error = INFINITY;

    [[nodiscard]] bool is_held_at(double x) const { return curve.at(x).se() <= largest_error; }
};

/// Without its name, its values and the points that were left out.
FittedCurve curve_from(const Samples& samples, const TestedCurve& tested, double confidence);

/// Whether x lies between its ends, and is no ring of the other parity.
bool reaches(const FittedCurve& curve, double x);

/// At any x between its ends, as for drawing it.
FitValue value_on(const CurveModel& model, double x);

/// Of the slope along u, which must not outlive the curve.
Band slope_band(const LogCurve& curve, double confidence);

/// In a wide gap between points, a logarithm can pass that of any number.
inline double bounded_exp(double log) {
    constexpr double most = 230;  // About 1e100.
    return std::exp(std::clamp(log, -most, most));
}

/// The ends of an interval about exp(`log`).
inline Interval interval_about(const Noisy& log, double factor) {
    const double reach = factor * log.se();
    return {bounded_exp(log.value - reach), bounded_exp(log.value + reach)};
}

/// Whether a band spans more than a factor of 2 to each side, and so says next to nothing.
inline bool is_loose(double band_low, double band_high) { return band_high > 4 * band_low; }

/// The same for all points of one curve along x.
Point setting_of(const Point& point, const Parameter& x);

/// Adds the crossings and the ratios: at `at`, or else at the values of both curves.
void compare_curves(Fit& fitted, const Parameter& x, const std::vector<double>& at);

/// Of two curves that overlap, at some places within that.
std::vector<RatioValue> ratios_at(const FittedCurve& first, const FittedCurve& second,
                                  const std::vector<double>& places, double confidence);

}  // namespace ringmarch::detail
