#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// Figures compare only within one version. Any change to a case needs a new one, but a further case does not.
inline constexpr int bench_suite_version = 1;
inline constexpr std::uint64_t bench_seed = 0;

struct BenchCase {
    std::string_view name;
    Point point;
    std::uint64_t checksum_trials;
    std::uint64_t reference_trials;   ///< The first of those, which the reference also runs.
    std::uint64_t spread_trials = 0;  ///< That tell how many an interval needs; 0 where enough would take too long.
    std::uint64_t fewest_timed_trials = 1024;  ///< Few would mostly time the wait for the last one.
};

std::vector<BenchCase> bench_suite();

}  // namespace ringmarch::detail
