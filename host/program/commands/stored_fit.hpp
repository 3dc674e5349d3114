#pragma once

#include <filesystem>
#include <vector>

#include "ringmarch/fit.hpp"
#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// As `fit` and `plot --fit` make it. It tells the user the stores' warnings, and leaves the fit's own to the caller.
Fit fit_stores(const std::vector<std::filesystem::path>& folders, const Settings& flags);

}  // namespace ringmarch::detail
