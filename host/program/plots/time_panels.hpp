#pragma once

/// The results of `observe`, against t.

#include "plots/panels.hpp"

namespace ringmarch::detail {

/// One for each observable that is wanted, and for `occupancy` one for each point.
int count_time_panels(const Results& results, const PanelOptions& options);

/// Throws `InputError` if there is nothing to draw.
void add_time_panels(Figure& figure, const Results& results, const PanelOptions& options);

/// A curve with its band for each point.
void draw_curves(Panel& panel, Observable observable);
/// Tracks against time: a panel for each point, with one scale of colours.
void draw_occupancies(Panel& panel);

}  // namespace ringmarch::detail
