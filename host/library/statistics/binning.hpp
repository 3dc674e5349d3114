#pragma once

/// Histograms with wide bins. Each doubling of T is cut into the fewest equal bins, a power of two, that the
/// resolution allows. So the edges of a coarser resolution are among those of every finer one.

#include <optional>
#include <span>

#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

std::optional<double> resolution_of(const Tally& tally);
Tally empty_tally(std::optional<double> resolution, std::span<const std::uint64_t> at = {});
/// With the resolution and the observed steps of `tally`.
inline Tally empty_like(const Tally& tally) { return empty_tally(resolution_of(tally), tally.observed.at); }

/// From here on, an exact histogram takes tens of megabytes.
inline constexpr std::size_t many_bins = 250'000;

inline bool has_many_bins(const Tally& tally) { return !tally.binning && tally.histogram.size() > many_bins; }

/// Widens the bins to `resolution`, unless they are that coarse already.
void widen_bins(Tally& tally, double resolution);

}  // namespace ringmarch::detail
