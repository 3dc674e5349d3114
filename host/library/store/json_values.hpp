#pragma once

/// Reading single values of a store. All throw `std::exception` on one that no run could have written.

#include <stdexcept>

#include "ringmarch/point.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

inline void require(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(what);
}

/// Unlike `get`, refuses negative and fractional numbers.
inline std::uint64_t count_from(const Json& json) {
    require(json.is_number_unsigned(), "a count is not a whole number");
    return json.get<std::uint64_t>();
}

inline std::uint64_t trials_from(const Json& json) {
    const std::uint64_t trials = count_from(json);
    require(trials <= max_trials, "a number of trials is past the limit");
    return trials;
}

inline double share_from(const Json& json) {
    const auto share = json.get<double>();
    require(share > 0 && share < 1, "a share is not between 0 and 1");
    return share;
}

}  // namespace ringmarch::detail
