#pragma once

#include <span>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// Throws `ParameterError` about `quantiles`.
void require_quantiles(std::span<const double> shares);

}  // namespace ringmarch::detail
