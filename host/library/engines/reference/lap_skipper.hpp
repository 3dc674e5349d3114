#pragma once

#include <algorithm>

#include "cell_rules/cell_draws.hpp"
#include "engines/reference/reference_engine.hpp"
#include "model/leads.hpp"

namespace ringmarch::detail {

/// Lets the reference reach a tiny p without knowing how quiet tracks move. A *lap* is n steps. An arena with one
/// heading on each track needs no coins, so if it is the same after a lap without erratic locusts, it is so after every
/// such lap.
class LapSkipper {
  public:
    LapSkipper(const Plan& plan, Laps laps) : skips_(laps == Laps::skipped && plan.jumps) {}

    /// Called before every step. Returns the step to go on from, which is at most `limit`.
    std::uint64_t skip(const Arena& arena, const CellDraws& draws, std::uint64_t step, std::uint64_t limit) {
        if (!skips_ || step < lap_end_) return step;
        const auto lap = static_cast<std::uint64_t>(arena.length());
        if (arena == lap_start_ && event_step_ >= step && leads_of(arena).by_track == arena.locusts())
            step += (std::min(event_step_, limit) - step) / lap * lap;
        lap_start_ = arena;
        lap_end_ = step + lap;
        event_step_ = draws.next_rare_step();
        return step;
    }

  private:
    bool skips_;
    Arena lap_start_;
    std::uint64_t lap_end_ = 0;
    std::uint64_t event_step_ = 0;  ///< Of the first erratic locust since the lap began.
};

}  // namespace ringmarch::detail
