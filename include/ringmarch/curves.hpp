#pragma once

/// The results of `observe`: each observable's mean against the step.

#include "ringmarch/observables.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch {

/// One observable after `t` steps, over all trials. The mean needs one trial, and the rest two.
struct Reading {
    std::uint64_t t = 0;
    std::optional<double> mean{};
    std::optional<double> stddev{};
    std::optional<double> se{};
    /// Student's, widened where few trials differ and cut to the observable's values; for `consensus`, Wilson's.
    std::optional<double> ci_low{};
    std::optional<double> ci_high{};
};

/// A reading for each step at which this tally of `point` was observed. `track` is for `occupancy` alone.
/// Throws `InputError` for a bad track or confidence, and for a tally that is not an observation of the point.
std::vector<Reading> curve_of(const Point& point, const Tally& tally, Observable observable, int track = 0,
                              double confidence = 0.95);

/// One observable of one point, with a reading for each step.
struct Curve {
    Observable observable = Observable::order;
    std::optional<int> track{};  ///< Only for `occupancy`.
    std::vector<Reading> readings{};
};

/// All of them, by `curve_index`.
std::vector<Curve> curves_of(const Point& point, const Tally& tally, double confidence = 0.95);

/// As tables, CSV and JSON list them: in the order of `all_observables`, and without those that an older store lacks.
std::vector<Curve> listed_curves_of(const Point& point, const Tally& tally, double confidence = 0.95);

}  // namespace ringmarch
