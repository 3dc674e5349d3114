#pragma once

/// The ways to estimate the mean time to consensus, T.

#include <cstdint>
#include <string_view>

namespace ringmarch {

/// How the mean of T is estimated. All estimate the same number, from the same trials.
enum class Estimator : std::uint8_t {
    plain,       ///< The average.
    controlled,  ///< The average, corrected by control variates that the trials count as they run.
    /// `controlled` wherever that is valid, and otherwise `plain`. A stored point keeps the one that it has.
    automatic,
};

std::string_view name_of(Estimator estimator);

}  // namespace ringmarch
