#pragma once

#include <cstdint>

#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// From here on, several whole numbers round to one double.
inline constexpr std::uint64_t first_inexact_seed = std::uint64_t{1} << 53;
inline constexpr const char* rounded_seed_words =
    "a float this large may have been rounded, and would then be another seed; give all its digits as a whole number";

/// Like `read_seed`, but it does not look into a table of points.
std::uint64_t read_given_seed(const Settings& settings);

}  // namespace ringmarch::detail
