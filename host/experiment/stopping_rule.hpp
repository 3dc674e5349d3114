#pragma once

/// When a point has enough trials for a precision. The rule looks only at the tally of all trials below a
/// checkpoint, so it decides the same on every machine and after any interruption.

#include "experiment/experiment.hpp"

namespace ringmarch::detail {

/// The first of 1024, 1280, 1536, 1792, 2048, 2560 and so on, four to each doubling, that is at least `trials`.
std::uint64_t checkpoint_from(std::uint64_t trials);

enum class Verdict : std::uint8_t { go_on, precise, capped, none_finish, all_equal };

/// For a demand with a precision.
Verdict judge_precision(const Tally& tally, const Demand& demand);

/// The checkpoint to run to after `go_on`.
std::uint64_t next_checkpoint(const Tally& tally, const Demand& demand);

/// Sets a record's demand, and the target that a run under it heads for first.
void aim_record(Record& record, const Demand& demand);

}  // namespace ringmarch::detail
