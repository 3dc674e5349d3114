#pragma once

#include "statistics/plain.hpp"

namespace ringmarch::detail {

/// The mean and its interval as results give them: by this estimator where it can be used, and with the allowance for
/// rare long trials.
Estimate estimate(const Point& point, const Tally& tally, Estimator estimator, double confidence);

/// That, and all else that is read from the histogram.
Summary summary_of(const Point& point, const Tally& tally, Estimator estimator, double confidence);

}  // namespace ringmarch::detail
