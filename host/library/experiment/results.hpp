#pragma once

#include <vector>

#include "ringmarch/results.hpp"
#include "store/manifest.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// Records as users see them: pooled by point, summarised, and with their warnings.
Results results_from(std::vector<Record> records, const RunInfo& info);

}  // namespace ringmarch::detail
