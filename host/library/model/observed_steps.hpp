#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "ringmarch/observables.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

/// The curves that count toward the limits on readings. Without `lead`, whatever was once within them still is.
constexpr std::size_t limited_curve_count(int tracks) { return curve_count(tracks) - 1; }

/// Throws `ParameterError` about `at` unless its steps ascend, and stay within the limits at these valid points.
void require_observable(std::span<const std::uint64_t> at, std::span<const Point> points);

/// As `at` is written, such as "0:500:10"; a long list is cut short.
std::string steps_text(std::span<const std::uint64_t> at);

}  // namespace ringmarch::detail
