#pragma once

#include <optional>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// Fits a geometric law to the slowest finished trials. `docs/statistics.md` gives the rule and its reasons.
std::optional<Tail> tail_of(const Tally& tally);

}  // namespace ringmarch::detail
