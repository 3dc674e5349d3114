#pragma once

#include <vector>

#include "ringmarch/results.hpp"
#include "store/manifest.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// Records as users see them: pooled by point, summarised, and with their warnings.
/// By default a point's estimator is `controlled` if any of its records has it so.
Results results_from(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator = {},
                     const std::vector<double>& quantiles = {});

}  // namespace ringmarch::detail
