#pragma once

#include <gmock/gmock.h>

#include "ringmarch/ringmarch.hpp"

namespace ringmarch {

/// With q = 1 its mean has a minimum near p = 0.64. No trial locks.
inline Layout three_locusts() { return {">.>/.<."}; }

inline Results swept(const Sweep& sweep, std::uint64_t trials, std::uint64_t seed = 0,
                     Estimator estimator = Estimator::plain) {
    return run({.points = points_of(sweep),
                .trials = trials,
                .seed = seed,
                .hardware = {.backend = Backend::cpu, .threads = 2},
                .estimator = estimator});
}

/// Empty if it has none of that kind.
inline std::string warning_of(const Fit& fitted, Warning::Kind kind) {
    const auto found = std::ranges::find(fitted.warnings, kind, &Warning::kind);
    return found == fitted.warnings.end() ? "" : found->message.text();
}

/// The largest half-width among its values, as a share of the mean.
inline double widest_band_of(const FittedCurve& curve) {
    double widest = 0;
    for (const FitValue& value : curve.values) widest = std::max(widest, value.band_high / value.mean - 1);
    return widest;
}

}  // namespace ringmarch
