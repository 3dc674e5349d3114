#pragma once

/// What is known of an observable at a point before any trial.

#include <cmath>
#include <cstdint>

#include "ringmarch/observables.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

struct Measure {
    std::uint64_t unit = 1;  ///< The integer that stands for 1.
    double highest = INFINITY;
    double grain = 1;          ///< By about how much one locust or one event changes it.
    bool starts_alike = true;  ///< Every trial provably has the same value at t = 0,
    bool stays_alike = false;  ///< or at every step.
    int lowest = 0;            ///< What the integer 0 stands for.
};

/// By `curve_index`.
using Measures = std::array<Measure, all_observables.size()>;

Measures measures_of(const Point& point);

}  // namespace ringmarch::detail
