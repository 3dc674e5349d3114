#pragma once

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
