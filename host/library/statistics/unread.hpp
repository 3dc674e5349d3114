#pragma once

/// A store from before an observable was added lacks that curve. Its sums are then *unread*, and stay so when trials
/// are added, since they would cover only some of them.

#include <algorithm>

#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

/// Larger than any sum of the most trials.
inline constexpr PowerSums unread{~__uint128_t{0}};

/// Makes unread what is so in `other`.
inline void share_unread(Observations& observed, const Observations& other) {
    for (std::size_t index = 0; index < std::min(observed.sums.size(), other.sums.size()); ++index) {
        if (other.sums[index] == unread) observed.sums[index] = unread;
    }
}

}  // namespace ringmarch::detail
