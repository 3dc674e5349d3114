#pragma once

#include "ringmarch/arena.hpp"
#include "schema/parameters.hpp"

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

/// `Arena::parse`, with its complaint as a `ParameterError` about the layout.
Arena arena_of(const Layout& layout);

/// The points in the one form that stores know them by: with their step limits, and without negative zeros.
/// Throws `InputError` for no points, a bad one, a repeat, or a list past the limits of a sweep.
std::vector<Point> settled_points(std::vector<Point> points);

/// 0 for any other start.
inline double layout_cells(const Start& start) {
    const auto* layout = std::get_if<Layout>(&start);
    return layout != nullptr ? static_cast<double>(layout->text.size()) : 0;
}

/// Every point keeps its own copy of a layout, in memory and in a store, so their `cells` in all have a limit.
void require_layouts_fit(double cells, std::size_t points);

/// The curves that count toward the limits on readings: all but `lead`, so that stores without it are within them too.
constexpr std::size_t limited_curve_count(int tracks) { return curve_count(tracks) - 1; }

/// Throws `ParameterError` about `at` unless its steps ascend, and stay within the limits at these valid points.
void require_observable(std::span<const std::uint64_t> at, std::span<const Point> points);

/// As `at` is written, such as "0:500:10"; a long list is cut short.
std::string steps_text(std::span<const std::uint64_t> at);

}  // namespace ringmarch::detail
