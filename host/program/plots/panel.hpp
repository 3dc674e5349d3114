#pragma once

#include "figures/chart.hpp"
#include "plots/figure.hpp"

namespace ringmarch::detail {

/// Lays the chart out as the figure's next panel, and tells the user its warnings. The library says what it shows.
/// Throws `InputError` if the panel is too small for its words.
void add_panel(Figure& figure, const Chart& chart);

}  // namespace ringmarch::detail
