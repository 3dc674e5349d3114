#pragma once

/// The steps of a fit, in order: from the points of stores to samples, to a polynomial, and to what is read off it.

#include "fitting/least_squares.hpp"
#include "model/prepared_point.hpp"
#include "model/traits.hpp"
#include "model/validation.hpp"
#include "ringmarch/fit.hpp"
#include "schema/labels.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {

/// A point of a sweep on its way into a curve.
struct Sample {
    const PointResult* result = nullptr;
    std::size_t store = 0;
    double x = 0;
    // `pool_neighbours` sets these.
    double mean = 0;
    double pool_mean = 0;
    double spread = 0;  ///< The variance of one trial, over the square of the mean, under the point's estimator.

    [[nodiscard]] double finished() const { return static_cast<double>(result->tally.finished); }
    /// The standard error as a share of the mean.
    [[nodiscard]] double error() const { return std::sqrt(spread / finished()); }
};

/// Ascending in x.
using Samples = std::vector<Sample>;

inline std::size_t distinct_values(const Samples& samples) {
    std::size_t count = samples.empty() ? 0 : 1;
    for (std::size_t index = 1; index < samples.size(); ++index)
        count += samples[index].x > samples[index - 1].x ? 1 : 0;
    return count;
}

// Where the model says that a mean can jump along a sweep. No test of the points could see a jump between them.

/// A place that no curve may cross.
struct Break {
    std::string_view name;  ///< "half filling", say.
    /// Whether a point lies below it, at it or above it.
    std::partial_ordering (*side_of)(const Point&);
};

inline constexpr std::string_view half_filling_name = "half filling";

/// The one that the samples reach or pass, if any.
std::optional<Break> break_among(const Samples& samples, const Parameter& x);

/// Whether, along n, the samples of one parity say nothing of the other.
bool are_parities_apart(const Samples& samples);

// A point's own trials give it errors that are small beside its standard error, but all of one sign. A fit averages
// the noise away and not these, so near neighbours pool their trials.

/// Runs of near neighbours that have one estimator.
using Pool = std::vector<Sample*>;

/// That, and their means. A controlled mean is off by a term in 1 / trials, since its slopes come from its own trials.
void pool_neighbours(Samples& samples, const Parameter& x);

// Which points of a curve may be used. A point is never judged by how long its own trials took, but for censoring.

/// Takes out those that would make the curve wrong, and returns them.
std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x);

/// Whether a point that `screen` left out had censored trials.
bool was_censored(const LeftOutPoint& point);

/// The fewest trials that could show the point's longest trap, if one trial has this variance about this mean.
// Where the allowance of one trapped trial would be worth adding to the point's interval.
inline double trials_to_show_traps(const Point& point, double mean, double spread) {
    const double wait = std::max(longest_wait(point, mean).steps, 0.0) / mean;
    return wait * wait / (least_extra_share * spread);
}

/// The points that may make one curve.
struct Gathered {
    Point fixed;
    FittedCurve::Rings rings = FittedCurve::Rings::all;
    std::string_view broken_at{};  ///< The name of a `Break`, if this is the piece on one side of it.
    bool is_above = false;
    Samples samples{};  ///< Those that may be used, pooled.
    std::vector<LeftOutPoint> left_out{};
};

struct Gathering {
    const Parameter& x;
    std::vector<Gathered> curves;  ///< In the order of their first points.
};

/// Throws `InputError` if the points do not sweep x, and if two that may be used share their trials.
Gathering gather(const std::vector<std::reference_wrapper<const Results>>& stores, const FitOptions& options);

/// Maps the values of a sweep onto u in [-1, 1], so that the mean is smooth in u. It goes by ln x, or from 0 by x.
/// A chance that stays below 1 is also stretched near there, where the mean can change as fast as 1 - x does.
class Coordinate {
  public:
    Coordinate(const Parameter& x, double low, double high);

    [[nodiscard]] double u_of(double x) const { return half_length_ > 0 ? (stretched(x) - middle_) / half_length_ : 0; }
    /// Exact at the ends.
    [[nodiscard]] double x_of(double u) const;
    [[nodiscard]] double du_dx(double x) const;
    /// "ln n", say.
    [[nodiscard]] std::string name() const;

  private:
    [[nodiscard]] double stretched(double x) const;

    std::string_view symbol_;
    double low_;
    double high_;
    bool is_log_;
    bool stretches_one_;
    double middle_;
    double half_length_;
};

// What can be said of a whole fitted function at once: its band, and where its sign changes.

/// The half-width of an interval at one place, in standard errors.
double normal_factor(double confidence);

/// Places in [-1, 1], close enough to follow any polynomial of this degree. They crowd at the ends, as its zeros do.
inline std::vector<double> nodes_for(int degree) {
    const int steps = 8 * (degree + 1);
    std::vector<double> nodes(steps + 1);
    for (int step = 0; step <= steps; ++step) nodes[step] = -std::cos(std::numbers::pi * step / steps);
    return nodes;
}

/// From `low` to `high` the function may be 0.
struct SignChange {
    double at = 0;
    double low = 0;
    double high = 0;
    bool rises = false;
};

class Band {
  public:
    using Function = std::function<Noisy(double)>;

    /// Over ascending places, which must be close enough to follow the function.
    Band(Function function, std::vector<double> places, double confidence);

    /// Its half-width in standard errors, which holds at all places at once.
    [[nodiscard]] double factor() const { return factor_; }
    /// One between each two stretches in which the band lies on opposite sides of 0.
    [[nodiscard]] std::vector<SignChange> sign_changes() const;

  private:
    [[nodiscard]] SignChange change_between(std::size_t first, std::size_t last) const;
    /// Where the function passes this many standard errors, between a place and the next.
    [[nodiscard]] double passing(double score, std::size_t place) const;

    Function function_;
    std::vector<double> places_;
    std::vector<double> scores_;  ///< The function in standard errors, at each place.
    double confidence_;
    double factor_ = 0;
};

// The logarithm of the mean as a polynomial, and whether the points bear it out. `docs/fitting.md` has the method.

/// With fewer, nothing would be left to test even a cubic by.
inline constexpr std::size_t fewest_fitted_points = 5;

struct LogCurve {
    Coordinate coordinate;
    Polynomial polynomial;

    [[nodiscard]] int degree() const { return static_cast<int>(polynomial.coefficients.size()) - 1; }
    [[nodiscard]] Noisy at(double x) const { return polynomial.at(coordinate.u_of(x)); }
};

struct TestedCurve {
    LogCurve curve;
    std::vector<double> residuals{};  ///< Of each sample, in its standard errors.
    std::vector<double> misses{};     ///< The same against a curve through all the others, unless it is smooth.
    double chi_square = 0;
    std::size_t dof = 0;
    bool is_smooth = true;
    bool is_staircase = false;  ///< It is not smooth by the model, whatever its points say.
    bool has_margin = true;     ///< Whether the points allowed the degree that makes its bias small.
    double widening = 1;        ///< Of its errors, if not.
};

/// Through samples that have been pooled, of `fewest_fitted_points` values or more.
TestedCurve fit_log_curve(const Samples& samples, const Parameter& x);

/// Whether the same samples, along n, lie higher for one parity than for the other.
bool do_parities_differ(const Samples& samples);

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
inline bool reaches(const FittedCurve& curve, double x) {
    using enum FittedCurve::Rings;
    return x >= curve.x_low && x <= curve.x_high &&
           (curve.rings == all || std::fmod(x, 2) == (curve.rings == odd ? 1 : 0));
}

/// At any x between its ends, as for drawing it.
FitValue value_on(const CurveModel& model, double x);

/// Of the slope along u, which must not outlive the curve.
inline Band slope_band(const LogCurve& curve, double confidence) {
    return {[&curve](double u) { return curve.polynomial.slope_at(u); }, nodes_for(curve.degree()), confidence};
}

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

// The ratio of two curves, and where they cross. Their points are independent.

/// The same for all points of one curve along x.
inline Point setting_of(const Point& point, const Parameter& x) { return without_limit(without(x, point)); }

/// Adds the crossings and the ratios: at `at`, or else at the values of both curves.
void compare_curves(Fit& fitted, const Parameter& x, const std::vector<double>& at);

/// Of two curves that overlap, at some places within that.
std::vector<RatioValue> ratios_at(const FittedCurve& first, const FittedCurve& second,
                                  const std::vector<double>& places, double confidence);

}  // namespace ringmarch::detail
