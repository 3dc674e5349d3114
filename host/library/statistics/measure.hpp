#pragma once

/// What is known of an observable at a point before any trial.

#include <algorithm>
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
    /// For a count, which has no highest value: about how far one odd trial can get by step t is the lesser of
    /// `most_a_step` t and `burst` + `drift` t.
    double most_a_step = INFINITY;
    double burst = 0;
    double drift = 0;
    double odd_share = 0.1;  ///< Where more of the trials have counted, they show how far they get.

    [[nodiscard]] double reach_by(std::uint64_t step) const {
        const double steps = static_cast<double>(std::max<std::uint64_t>(step, 1));
        return std::max(2 * grain, std::min(most_a_step * steps, burst + drift * steps));
    }
};

/// By `curve_index`.
using Measures = std::array<Measure, all_observables.size()>;

Measures measures_of(const Point& point);

}  // namespace ringmarch::detail
