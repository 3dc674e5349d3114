#pragma once

#include "engines/reference/reference_engine.hpp"
#include "statistics/tally_builder.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// Steps through a trial, and adds its observables at those of `control` to the tally, counted cell by cell.
/// Returns false if it was cancelled.
bool observe_cells(const Point& point, const Plan& plan, Laps laps, std::uint64_t trial, const RunControl& control,
                   TallyBuilder& tally);

}  // namespace ringmarch::detail
