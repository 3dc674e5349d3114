#pragma once

#include <cstdint>
#include <string_view>

namespace ringmarch {

/// How the mean of T is estimated. Both estimate the same number, from the same trials.
enum class Estimator : std::uint8_t {
    plain,       ///< The average.
    controlled,  ///< The average, less the luck that the trials counted in their coins and starts.
};

std::string_view name_of(Estimator estimator);

}  // namespace ringmarch
