#pragma once

#include <fmt/format.h>

#include "ringmarch/error.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// Throws `ParameterError` unless the rule `holds`. `parameter` is a config's key.
template <class Value>
void require_parameter(bool holds, const char* parameter, const Value& value, const std::string& rule) {
    if (!holds) throw ParameterError({parameter, fmt::format("{}", value)}, rule);
}

/// Also refuses NaN.
inline void require_share(const char* parameter, double value) {
    require_parameter(value > 0 && value < 1, parameter, value, "must be above 0 and below 1");
}

inline void require_trials(std::uint64_t trials) {
    require_parameter(trials >= 1 && trials <= max_trials, "trials", trials, "must be between 1 and 2^48");
}

}  // namespace ringmarch::detail
