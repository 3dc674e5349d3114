#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// Throws `ParameterError` about `at` unless its steps ascend, and stay within the limits at these valid points.
void require_observable(std::span<const std::uint64_t> at, std::span<const Point> points);

/// As `at` is written, such as "0:500:10"; a long list is cut short.
std::string steps_text(std::span<const std::uint64_t> at);

}  // namespace ringmarch::detail
