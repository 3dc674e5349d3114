#pragma once

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

double words_of_arena(const Point& point);

/// About how many words of the arena the CPU engine works on for one step of a valid point, given that it jumps over
/// the quiet steps at small p. One takes a few nanoseconds in a vector, and tens alone.
double work_of_step(const Point& point);

/// Roughly what trials of so many steps in all cost, in steps that are not jumped over.
double effort_of(const Point& point, double steps, double trials);

}  // namespace ringmarch::detail
