#include "ringmarch/point.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/layout.hpp"
#include "model/require.hpp"
#include "ringmarch/arena.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

using detail::require_parameter;

void validate_start(const Point& point) {
    const int cells = point.n * point.k;
    if (const auto* density = std::get_if<Density>(&point.start)) {
        require_parameter(density->chance > 0 && density->chance <= 1, "density", density->chance,
                          "must be above 0 and at most 1");
    } else if (const auto* locusts = std::get_if<Locusts>(&point.start)) {
        require_parameter(
            locusts->count >= 0 && locusts->count <= cells, "locusts", locusts->count,
            fmt::format("must be between 0 and the {} cells of the {} x {} arena", cells, point.n, point.k));
    } else if (const auto* segments = std::get_if<TwoSegments>(&point.start)) {
        require_parameter(point.k == 1, "tracks", point.k, "must be 1 for a start of two segments");
        require_parameter(segments->count >= 0 && segments->count <= cells, "two_segments", segments->count,
                          fmt::format("must be between 0 and the {} cells of the track", cells));
    } else {
        const Arena arena = detail::arena_of(std::get<Layout>(point.start));
        require_parameter(point.n == arena.length(), "length", point.n,
                          fmt::format("the layout's is {}", arena.length()));
        require_parameter(point.k == arena.tracks(), "tracks", point.k,
                          fmt::format("the layout has {}", arena.tracks()));
    }
}

}  // namespace

Arena detail::arena_of(const Layout& layout) {
    try {
        return Arena::parse(layout.text);
    } catch (const InputError& error) {
        throw ParameterError({"layout", excerpt(layout.text)}, error.message());
    }
}

std::string_view name_of(Goal goal) { return goal == Goal::local ? "local" : "global"; }

Point point_from_layout(std::string_view layout) {
    const Arena arena = Arena::parse(layout);
    return {.n = arena.length(), .k = arena.tracks(), .start = Layout{std::string(layout)}};
}

void validate(const Point& point) {
    require_parameter(point.n >= 1, "length", point.n, "must be at least 1");
    require_parameter(point.k >= 1, "tracks", point.k, "must be at least 1");
    const std::int64_t cells = std::int64_t{point.n} * point.k;
    require_parameter(
        cells <= max_cells, point.n >= point.k ? "length" : "tracks", std::max(point.n, point.k),
        fmt::format("{} x {} is {} cells, past the limit of 2^24 ({})", point.n, point.k, cells, max_cells));
    require_parameter(point.q >= 0 && point.q <= 1, "switching", point.q, "must be between 0 and 1");
    require_parameter(point.p >= 0 && point.p <= 1, "erratic", point.p, "must be between 0 and 1");
    require_parameter(point.r >= 0 && point.r < 1, "stall", point.r, "must be at least 0 and below 1");
    require_parameter(point.max_steps <= max_step_limit, "max_steps", point.max_steps,
                      "must be below the limit of 2^48");
    validate_start(point);
}

std::uint64_t step_limit(const Point& point) {
    if (point.max_steps != 0) return point.max_steps;
    const double n = point.n;
    const double k = point.k;
    // A track settles in about n^2 steps. Tracks agree slowest when one empty cell carries all the traffic
    // between them; and states that lock at p = 1 or r = 0 linger when those are merely near.
    double scale = n * n * k;
    if (point.until == Goal::global && point.p > 0 && point.k > 1) {
        scale += n * k * k * k / (point.p < 1 ? point.p * (1 - point.p) : 1);
        if (point.r > 0) scale += 1 / point.r;
    }
    const double wanted = 100 * scale / (1 - point.r);
    std::uint64_t limit = 10'000;
    while (static_cast<double>(limit) < wanted && limit < max_step_limit) limit *= 10;
    return std::min(limit, max_step_limit);
}

std::optional<int> fixed_locusts(const Point& point) {
    if (const auto* locusts = std::get_if<Locusts>(&point.start)) return locusts->count;
    if (const auto* segments = std::get_if<TwoSegments>(&point.start)) return segments->count;
    if (const auto* layout = std::get_if<Layout>(&point.start)) return Arena::parse(layout->text).locusts();
    return std::nullopt;
}

std::string describe_start(const Point& point) {
    if (const auto* density = std::get_if<Density>(&point.start)) return fmt::format("density {}", density->chance);
    if (const auto* locusts = std::get_if<Locusts>(&point.start)) return fmt::format("{} locusts", locusts->count);
    if (const auto* segments = std::get_if<TwoSegments>(&point.start))
        return fmt::format("two segments of {}", segments->count);
    return "layout " + detail::excerpt(std::get<Layout>(point.start).text);
}

std::string describe(const Point& point) {
    return fmt::format("n = {}, k = {}, {}, q = {}, p = {}, r = {}", point.n, point.k, describe_start(point), point.q,
                       point.p, point.r);
}

}  // namespace ringmarch
