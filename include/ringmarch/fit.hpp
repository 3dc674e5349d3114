#pragma once

/// One smooth curve through the means of a sweep: its values, slopes, turning points and crossings. It runs no trials.

#include "ringmarch/experiment.hpp"

namespace ringmarch {

namespace detail {
struct CurveModel;
}

/// What to `fit`.
struct FitOptions {
    std::string x{};           ///< The swept parameter, such as "p"; by default the one with the most values.
    std::vector<double> at{};  ///< Where to give values and ratios; by default at the swept values.
    Filter where{};
    std::optional<double> confidence{};  ///< By default that of the first results.
};

/// The curve at one x. An interval holds there alone, and the band holds for the whole curve at once.
struct FitValue {
    double x = 0;
    double mean = 0;
    double se = 0;
    double ci_low = 0;
    double ci_high = 0;
    double band_low = 0;
    double band_high = 0;
    double slope = 0;  ///< d mean / dx.
    double slope_se = 0;
    double exponent = 0;  ///< d ln(mean) / d ln(x).
    double exponent_se = 0;
};

/// Where the curve turns, beyond doubt. From `x_low` to `x_high` its slope may be 0.
struct Turn {
    enum class Kind : std::uint8_t { minimum, maximum };

    Kind kind = Kind::minimum;
    double x = 0;
    double x_low = 0;
    double x_high = 0;
    double mean = 0;
    double se = 0;
};

std::string_view name_of(Turn::Kind kind);

/// A point that the curve was fitted to.
struct FittedPoint {
    std::size_t store = 0;   ///< An index of the results that were given.
    std::size_t number = 0;  ///< Its `PointResult::number` there.
    double x = 0;
    double mean = 0;
    double se = 0;        ///< From the spread of its own trials and its near neighbours'.
    double residual = 0;  ///< How many of those it lies above the curve.
};

/// A point that would have made the curve wrong.
struct LeftOutPoint {
    std::size_t store = 0;
    std::size_t number = 0;
    double x = 0;
    std::string reason{};  ///< It holds no comma.
};

/// The mean of T along one parameter, at one setting of the others.
struct FittedCurve {
    enum class Rings : std::uint8_t { all, odd, even };

    std::string name{};        ///< What sets it apart from the other curves, such as "q = 1"; empty if it is alone.
    Point fixed{};             ///< Its first point. The others differ only in x and their step limit.
    Rings rings = Rings::all;  ///< Along n, odd and even rings get a curve each if they differ.
    double x_low = 0;          ///< With `x_high`, the ends of the points that were used.
    double x_high = 0;
    std::string coordinate{};  ///< ln(mean) is a polynomial of this, such as "ln p".
    int degree = 0;
    double chi_square = 0;
    std::size_t dof = 0;
    /// False if it misses its points by more than chance allows. It then has no values, turns, ratios or crossings.
    bool smooth = true;
    std::vector<FitValue> values{};
    std::vector<Turn> turns{};
    std::vector<FittedPoint> points{};
    std::vector<LeftOutPoint> left_out{};
    std::shared_ptr<const detail::CurveModel> model{};

    /// Whether it has a value there: it is smooth, and x lies among its points and is no ring of the other parity.
    [[nodiscard]] bool covers(double x) const;
    /// Throws `InputError` unless it `covers` x.
    [[nodiscard]] FitValue value_at(double x) const;
};

std::string_view name_of(FittedCurve::Rings rings);

/// Where two curves swap places, beyond doubt. From `x_low` to `x_high` they may be equal.
struct Crossing {
    std::array<std::size_t, 2> curves{};  ///< Indices of `Fit::curves`, ascending.
    double x = 0;
    double x_low = 0;
    double x_high = 0;
};

struct RatioValue {
    double x = 0;
    double ratio = 0;
    double se = 0;
    double ci_low = 0;
    double ci_high = 0;
    double band_low = 0;
    double band_high = 0;
};

/// The first curve's mean over the second's, where both have one.
struct CurveRatio {
    std::array<std::size_t, 2> curves{};
    std::vector<RatioValue> values{};
};

/// Read the `warnings` before you quote any of it.
struct Fit {
    std::string x{};      ///< The swept parameter's field in results, such as "p" or "locusts".
    std::string title{};  ///< What the curves share.
    double confidence = 0.95;
    std::vector<FittedCurve> curves{};  ///< In the order of their first points.
    /// These two compare every two curves. Of more than eight, they compare only neighbours: those that differ in one
    /// parameter, with no other curve between them.
    std::vector<Crossing> crossings{};
    std::vector<CurveRatio> ratios{};
    std::vector<Warning> warnings{};  ///< The fit's own, which name their points in words alone.
};

/// Fits a curve for each setting of the parameters other than x, whichever of the `stores` its points are in.
/// Throws `InputError` if no curve has five usable points, if two points share their trials, for observations, and for
/// a value of `at` that no curve reaches.
Fit fit(const std::vector<std::reference_wrapper<const Results>>& stores, const FitOptions& options = {});
Fit fit(const Results& results, const FitOptions& options = {});

/// The trials that narrow a fit's bands for the least work.
struct Advice {
    Experiment experiment{};  ///< To `run`, once `out` is set. It has no point if the bands are narrow enough.
    /// Whether it is for a new store, to be fitted beside the others. If not, it goes on with the one that was fitted.
    bool is_new_seed = false;
    double band = 0;  ///< What it aims at: the widest half-width of any band, as a share of the mean.
    double work = 0;  ///< Roughly, as a multiple of that of the fitted points.
};

/// By default, `band` is half the present one. Curves that are not smooth get no advice.
/// Throws `InputError` if none is smooth, and unless `band` lies strictly between 0 and 1.
Advice advise(const Fit& fitted, std::optional<double> band = {});

}  // namespace ringmarch
