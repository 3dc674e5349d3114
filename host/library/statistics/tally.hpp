#pragma once

/// Building tallies.

#include "ringmarch/engine.hpp"
#include "ringmarch/observables.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

// Histograms with wide bins. Each doubling of T is cut into the fewest equal bins, a power of two, that the
// resolution allows. So the edges of a coarser resolution are among those of every finer one.

inline std::optional<double> resolution_of(const Tally& tally) {
    return tally.binning ? std::optional(tally.binning->resolution) : std::nullopt;
}

Tally empty_tally(std::optional<double> resolution, std::span<const std::uint64_t> at = {});
/// With the resolution and the observed steps of `tally`.
inline Tally empty_like(const Tally& tally) { return empty_tally(resolution_of(tally), tally.observed.at); }

/// From here on, an exact histogram takes tens of megabytes.
inline constexpr std::size_t many_bins = 250'000;

inline bool has_many_bins(const Tally& tally) { return !tally.binning && tally.histogram.size() > many_bins; }

/// Widens the bins to `resolution`, unless they are that coarse already.
void widen_bins(Tally& tally, double resolution);

/// Gathers the results of a range of trials, in any order, into a tally.
class TallyBuilder {
  public:
    /// `control.results`, if set, is sized to the range and filled by `add`. `tracks` is for observed trials.
    TallyBuilder(std::uint64_t seed, TrialRange range, const RunControl& control, int tracks = 0);

    void add(std::uint64_t trial, const TrialResult& result);
    /// A trial's row of the control sums.
    void add_row(std::span<const std::int64_t> row);

    /// For trials that come already grouped. It leaves the longest trial to `offer_longest`.
    void add_alike(const TrialResult& result, std::uint64_t count);
    void offer_longest(std::uint64_t trial, std::uint64_t steps);
    void add_rows(const ControlSums& sums) { tally_.controls += sums; }

    /// For each curve, at the `stop`-th of the steps observed. Every trial of the range must add to each.
    PowerSums* sums_at(std::size_t stop) { return tally_.observed.sums.data() + stop * curves_; }

    Tally finish() &&;

  private:
    void fold_long_times();

    std::uint64_t seed_;
    std::uint64_t first_trial_;
    std::vector<TrialResult>* results_;
    Tally tally_;
    std::size_t curves_;
    std::vector<std::uint64_t> short_counts_;  ///< Indexed by T.
    std::vector<Bin> long_times_;              ///< Unsorted, with repeats.
    std::vector<__int128_t> narrow_products_;  ///< The part of the control sums that small rows gave.
};

// A store from before an observable was added lacks that curve. Its sums are then *unread*, and stay so when trials
// are added, since they would cover only some of them.

/// Larger than any sum of the most trials.
inline constexpr PowerSums unread{~__uint128_t{0}};

/// Without trials, it has all.
inline bool has_curve(const Observations& observed, Observable observable) {
    return observed.sums.empty() || observed.sums[curve_index(observable)] != unread;
}

/// Makes unread what is so in `other`.
inline void share_unread(Observations& observed, const Observations& other) {
    for (std::size_t index = 0; index < std::min(observed.sums.size(), other.sums.size()); ++index) {
        if (other.sums[index] == unread) observed.sums[index] = unread;
    }
}

}  // namespace ringmarch::detail
