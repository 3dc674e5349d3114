#pragma once

/// Turns probabilities into the integer tables that decide draws. Only the basic floating-point operations
/// are used: they round alike on every machine, where `log` and `exp` need not.

#include "stream/chance.hpp"
#include "stream/conflict_chance.hpp"
#include "stream/erratic_gaps.hpp"

namespace ringmarch::detail {

Chance make_chance(double probability);
ConflictChance make_conflict_chance(double probability, Purpose purpose);

/// For a probability above 0 and well below 1.
GapLaw make_gap_law(double probability);

}  // namespace ringmarch::detail
