#pragma once

/// Exact intervals from the binomial law.

#include <cstdint>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// `interval_of_share`, for arguments that are known to be good.
Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double confidence);

/// Places among the sorted trials, from 1. They are 0 and `trials` + 1 where no trial is far enough out.
struct Ranks {
    std::uint64_t low;
    std::uint64_t high;
};

/// The two trials that have the quantile of `share` between them, with at least this confidence.
Ranks ranks_around(double share, std::uint64_t trials, double confidence);

}  // namespace ringmarch::detail
