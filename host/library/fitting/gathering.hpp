#pragma once

/// From the points of some stores to those of each curve.

#include "fitting/sample.hpp"
#include "ringmarch/fit.hpp"

namespace ringmarch::detail {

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
