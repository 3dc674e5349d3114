#pragma once

#include "figures/chart.hpp"
#include "ringmarch/fit.hpp"

namespace ringmarch::detail {

/// The curves with their points and turns, their exponents, their residuals, and if they are two their ratio.
/// Of the options, only the scales count. Throws `InputError` for a log axis that would have to show 0.
std::vector<Chart> charts_of(const Fit& fitted, const ChartOptions& options);

}  // namespace ringmarch::detail
