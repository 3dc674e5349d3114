#pragma once

/// Where the model says that a mean can jump along a sweep. No test of the points could see a jump between them.

#include <optional>
#include <string_view>

#include "fitting/sample.hpp"

namespace ringmarch::detail {

/// A place that no curve may cross.
struct Break {
    std::string_view name;  ///< "half filling", say.
    /// Whether a point lies below it, at it or above it.
    std::partial_ordering (*side_of)(const Point&);
};

inline constexpr std::string_view half_filling_name = "half filling";

/// The one that the samples reach or pass, if any.
std::optional<Break> break_among(const Samples& samples, const Parameter& x);

/// Whether the point's mean is apart from those at any x beside it, and why; or else nothing.
std::string why_apart(const Point& point, const Parameter& x);

/// Whether, along n, the samples of one parity say nothing of the other.
bool are_parities_apart(const Samples& samples);

}  // namespace ringmarch::detail
