#pragma once

/// When a point has enough trials for a precision. The rule looks only at the tally of all trials below a
/// checkpoint, so it decides the same on every machine and after any interruption.

#include <cstdint>
#include <optional>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// How many trials a point gets.
struct Demand {
    std::uint64_t trials = 0;  ///< With a precision, only a cap.
    std::optional<double> precision;
    double confidence = 0.95;
    Estimator estimator = Estimator::plain;  ///< In a record, never `automatic`.

    bool operator==(const Demand&) const = default;
};

/// The first of 1024, 1280, 1536, 1792, 2048, 2560 and so on, four to each doubling, that is at least `trials`.
std::uint64_t checkpoint_from(std::uint64_t trials);
/// The first past `trials`, or the demand's cap if that comes sooner.
std::uint64_t checkpoint_after(std::uint64_t trials, const Demand& demand);

enum class Verdict : std::uint8_t { go_on, precise, capped, no_mean, all_equal };

/// For a demand with a precision.
Verdict judge_precision(const Point& point, const Tally& tally, const Demand& demand);

/// The checkpoint to run to after `go_on`.
std::uint64_t next_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

/// A guess at the trials that the precision will take in all, for progress reports only; 0 if there is none.
double likely_trials(const Point& point, const Tally& tally, const Demand& demand);
/// The checkpoint that goes with that guess; 0 while the guess may be far too high.
std::uint64_t likely_last_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

}  // namespace ringmarch::detail
