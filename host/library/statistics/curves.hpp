#pragma once

/// A store from before an observable was added lacks that curve. Its sums are then *unread*, and stay so when trials
/// are added, since they would cover only some of them.

#include <algorithm>

#include "ringmarch/observables.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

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
