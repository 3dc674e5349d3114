#pragma once

#include <cstdint>
#include <optional>

#include "ringmarch/tally.hpp"

namespace ringmarch {

/// Statistics of the stopping time T. A field is empty where it is undefined.
struct Summary {
    // Over the finished trials. The interval is Student's, for the mean.
    std::optional<double> mean;
    std::optional<double> stddev;
    std::optional<double> se;
    std::optional<double> ci_low;
    std::optional<double> ci_high;
    // Over all trials; empty where unfinished trials hide them.
    std::optional<std::uint64_t> median;
    std::optional<std::uint64_t> q90;
    std::optional<std::uint64_t> q99;
};

/// Throws `InputError` unless `confidence` lies strictly between 0 and 1.
Summary summarise(const Tally& tally, double confidence = 0.95);

}  // namespace ringmarch
