#pragma once

/// The two ways to estimate the mean time to consensus, T.

#include <cstdint>
#include <string_view>

namespace ringmarch {

/// How the mean of T is estimated. Both estimate the same number, from the same trials.
enum class Estimator : std::uint8_t {
    plain,       ///< The average.
    controlled,  ///< The average, corrected by control variates that the trials count as they run.
};

std::string_view name_of(Estimator estimator);

}  // namespace ringmarch
