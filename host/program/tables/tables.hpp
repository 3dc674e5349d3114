#pragma once

/// What a store says of itself, for people.

#include "ringmarch/fit.hpp"
#include "ringmarch/history.hpp"
#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"
#include "ringmarch/verify.hpp"

namespace ringmarch::detail {

/// Each curve with its turns and values, and then the ratios and crossings.
void write_fit_table(const Fit& fitted, const Sink& write);

/// One point in full with its histogram, or a row for each point of a sweep; or the curves of `observe`.
void write_table(const Results& results, const Sink& write);

void write_history(const std::vector<HistoryEntry>& history, const Sink& write);
/// A line for each point that differs, and then the verdict.
void write_verification(const Verification& verification, const Sink& write);

/// Bins of one round width.
struct CoarseHistogram {
    std::uint64_t first = 0;
    std::uint64_t width = 1;
    std::vector<std::uint64_t> counts;
    std::uint64_t beyond = 0;  ///< The tail past the last bin.
};

/// About `most_bins` bins or fewer, which hold at least the `covered` share of the finished trials. Needs one.
CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered);

/// All that is known of T at the first point, with its histogram.
void write_one_point(const Results& results, const Sink& write);

/// For each point of an observation, its curves one below the other.
void write_curves(const Results& results, const Sink& write);

}  // namespace ringmarch::detail
