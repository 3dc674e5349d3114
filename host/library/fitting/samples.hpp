#pragma once

/// Where the model says that a mean can jump along a sweep. No test of the points could see a jump between them.
/// A point's own trials give it errors that are small beside its standard error, but all of one sign. A fit averages
/// the noise away and not these, so near neighbours pool their trials.
/// Which points of a curve may be used. A point is never judged by how long its own trials took, but for censoring.
/// From the points of some stores to those of each curve.

#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include "ringmarch/fit.hpp"
#include "ringmarch/results.hpp"
#include "schema/parameters.hpp"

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

/// Runs of near neighbours that have one estimator.
using Pool = std::vector<Sample*>;

/// That, and their means. A controlled mean is off by a term in 1 / trials, since its slopes come from its own trials.
void pool_neighbours(Samples& samples, const Parameter& x);

/// Takes out those that would make the curve wrong, and returns them.
std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x);

/// Whether a point that `screen` left out had censored trials.
bool was_censored(const LeftOutPoint& point);

/// The fewest trials that could show the point's longest trap, if one trial has this variance about this mean.
double trials_to_show_traps(const Point& point, double mean, double spread);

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

}  // namespace ringmarch::detail
