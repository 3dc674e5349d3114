#include "model/validation.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "text/strings.hpp"

namespace ringmarch::detail {

void require_observable(std::span<const std::uint64_t> at, std::span<const Point> points) {
    const auto refuse = [&](const std::string& reason) { throw ParameterError({"at", steps_text(at)}, reason); };
    if (std::ranges::adjacent_find(at, std::greater_equal{}) != at.end()) refuse("the steps must ascend");
    if (at.back() > max_step_limit) refuse("a step must be below the limit of 2^48");
    std::uint64_t all_readings = 0;
    for (const Point& point : points) {
        const std::uint64_t readings = at.size() * limited_curve_count(point.k);
        if (readings > max_point_readings) {
            refuse(
                fmt::format("{} steps of {} curves ({}, and one for each track) are {} readings, past the limit of {} "
                            "a point; ask for fewer steps",
                            with_commas(at.size()), with_commas(limited_curve_count(point.k)), limited_curve_count(0),
                            with_commas(readings), with_commas(max_point_readings)));
        }
        all_readings += readings;
    }
    if (all_readings > max_readings) {
        refuse(fmt::format(
            "{} steps of every curve of {} points are {} readings, past the limit of {} a sweep; ask "
            "for fewer steps or points",
            with_commas(at.size()), with_commas(points.size()), with_commas(all_readings), with_commas(max_readings)));
    }
}

std::string steps_text(std::span<const std::uint64_t> at) {
    constexpr std::size_t most_listed = 12;
    const auto is_uneven = [&](std::uint64_t one, std::uint64_t next) { return next - one != at[1] - at[0]; };
    if (at.size() > 3 && at[0] < at[1] && std::ranges::adjacent_find(at, is_uneven) == at.end())
        return fmt::format("{}:{}:{}", at.front(), at.back(), at[1] - at[0]);
    if (at.size() <= most_listed) return fmt::format("{}", fmt::join(at, ","));
    return fmt::format("{},...,{} ({} steps)", fmt::join(at.first(4), ","), at.back(), with_commas(at.size()));
}

}  // namespace ringmarch::detail
