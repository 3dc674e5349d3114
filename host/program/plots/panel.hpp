#pragma once

#include "figures/chart.hpp"
#include "plots/figure.hpp"

namespace ringmarch::detail {

/// Lays each chart out as a panel of the arranged figure, and tells the user its warnings. The library says what it
/// shows. Throws `InputError` if a panel is too small for its words.
void add_panels(Figure& figure, const std::vector<Chart>& charts);

}  // namespace ringmarch::detail
