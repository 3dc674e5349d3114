#pragma once

#include <cmath>
#include <vector>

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

}  // namespace ringmarch::detail
