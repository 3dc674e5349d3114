#pragma once

/// What a store says of itself, for people.

#include "ringmarch/history.hpp"
#include "ringmarch/sink.hpp"
#include "ringmarch/verify.hpp"

namespace ringmarch::detail {

void write_history(const std::vector<HistoryEntry>& history, const Sink& write);
/// A line for each point that differs, and then the verdict.
void write_verification(const Verification& verification, const Sink& write);

}  // namespace ringmarch::detail
