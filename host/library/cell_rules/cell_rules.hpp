#pragma once

/// The model cell by cell, to be read beside `docs/model.md`. It shares no step logic with the other engines.

#include <cstdint>
#include <optional>

#include "cell_rules/cell_draws.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/trial.hpp"

namespace ringmarch::detail {

/// Advances `arena` by one step and says what happened. A `policy` answers in place of the coins of chance q.
void step_cells(const Point& point, Arena& arena, const CellDraws& draws, StepReport& report,
                const Willing* policy = nullptr);
void step_cells(const Point& point, Arena& arena, const EveryDraw& draws, StepReport& report);

/// How a trial ends in this state after `steps` steps, if it does.
std::optional<TrialResult> judge_cells(const Point& point, const Arena& arena, std::uint64_t steps);

/// Whether every trial of this valid point that finishes provably does so at T = `steps`. From a fixed start it follows
/// every way that the draws can fall, and gives false if that takes more than some milliseconds' work.
bool is_time_certain(const Point& point, std::uint64_t steps);

}  // namespace ringmarch::detail
