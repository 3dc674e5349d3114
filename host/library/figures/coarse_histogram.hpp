#pragma once

#include <cstdint>
#include <vector>

#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

/// Bins of one round width, for showing.
struct CoarseHistogram {
    std::uint64_t first = 0;
    std::uint64_t width = 1;
    std::vector<std::uint64_t> counts;
    std::uint64_t beyond = 0;  ///< The tail past the last bin.
};

/// About `most_bins` bins or fewer, which hold at least the `covered` share of the finished trials. Needs one.
CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered);

}  // namespace ringmarch::detail
