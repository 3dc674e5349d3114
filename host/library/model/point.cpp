#include "model/prepared_point.hpp"
#include "model/traits.hpp"
#include "model/validation.hpp"

namespace ringmarch {
namespace detail {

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

}  // namespace detail

namespace {

using detail::match_start;
using detail::require_parameter;

void validate_start(const Point& point) {
    const int cells = point.n * point.k;
    match_start(
        point.start, [](const Density& density) { detail::density_parameter.require_valid(density.chance); },
        [&](const Locusts& locusts) {
            require_parameter(
                locusts.count >= 0 && locusts.count <= cells, "locusts", locusts.count,
                fmt::format("must be between 0 and the {} cells of the {} x {} arena", cells, point.n, point.k));
        },
        [&](const TwoSegments& segments) {
            require_parameter(point.k == 1, "tracks", point.k, "must be 1 for a start of two segments");
            require_parameter(segments.count >= 0 && segments.count <= cells, "two_segments", segments.count,
                              fmt::format("must be between 0 and the {} cells of the track", cells));
        },
        [&](const Layout& layout) {
            const Arena arena = detail::arena_of(layout);
            require_parameter(point.n == arena.length(), "length", point.n,
                              fmt::format("the layout's is {}", arena.length()));
            require_parameter(point.k == arena.tracks(), "tracks", point.k,
                              fmt::format("the layout has {}", arena.tracks()));
        });
}

void validate_combination(const Point& point) {
    require_parameter(point.start_clockwise == Point{}.start_clockwise || detail::has_random_start(point),
                      "start_clockwise", point.start_clockwise,
                      "is for a random start, and a layout or two segments give every heading");
    if (point.quorum < 1 && point.until == Goal::local) {
        throw ParameterError({"quorum", fmt::to_string(point.quorum)},
                             {"is a share of the whole arena, so it has no meaning with ", Mention{"until", "local"}});
    }
}

using PointSet = std::set<std::reference_wrapper<const Point>, std::less<Point>>;

void settle(Point& point) {
    point.quorum = detail::meant_quorum(point.quorum);
    validate(point);
    // Adding zero turns -0 into 0.
    for (const detail::Parameter& parameter : detail::rule_parameters) point.*parameter.in_point += 0.0;
    if (!detail::needs_pilot(point)) point.max_steps = step_limit(point);
}

std::size_t count_points(const Sweep& sweep) {
    std::vector<std::size_t> swept{sweep.n.size(), sweep.k.size()};
    const auto add = [&](std::string_view key, std::size_t size) {
        if (size == 0) throw ParameterError({std::string(key)}, "a sweep needs at least one value of it");
        swept.push_back(size);
    };
    add("start", sweep.start.size());
    for (const detail::Parameter& parameter : detail::rule_parameters)
        add(parameter.key, (sweep.*parameter.in_sweep).size());
    std::erase_if(swept, [](std::size_t size) { return size <= 1; });
    double count = 1;
    for (const std::size_t size : swept) count *= static_cast<double>(size);
    if (count > max_points) {
        throw detail::bad_input("the sweep has {} = {:.0f} points, past the limit of {}", fmt::join(swept, " x "),
                                count, max_points);
    }
    double cells = 0;
    for (const Start& start : sweep.start) cells += detail::layout_cells(start);
    const auto points = static_cast<std::size_t>(count);
    detail::require_layouts_fit(cells * count / static_cast<double>(sweep.start.size()), points);
    return points;
}

/// The default point with this start, and the size that it implies.
Point point_with(const Start& start) {
    Point point{.start = start};
    detail::match_start(
        start, [](const Density&) {}, [](const Locusts&) {}, [&](const TwoSegments&) { point.k = 1; },
        [&](const Layout& layout) {
            const Arena arena = detail::arena_of(layout);
            point.n = arena.length();
            point.k = arena.tracks();
        });
    return point;
}

}  // namespace

Arena detail::arena_of(const Layout& layout) {
    try {
        return Arena::parse(layout.text);
    } catch (const InputError& error) {
        throw ParameterError({"layout", excerpt(layout.text)}, error.message());
    }
}

std::string_view name_of(Goal goal) { return detail::goal_names.at(static_cast<std::size_t>(goal)); }

Point point_from_layout(std::string_view layout) {
    const Arena arena = Arena::parse(layout);
    return {.n = arena.length(), .k = arena.tracks(), .start = Layout{std::string(layout)}};
}

void validate(const Point& point) {
    detail::length_parameter.require_valid(point.n);
    detail::tracks_parameter.require_valid(point.k);
    const std::int64_t cells = std::int64_t{point.n} * point.k;
    require_parameter(
        cells <= max_cells, point.n >= point.k ? "length" : "tracks", std::max(point.n, point.k),
        fmt::format("{} x {} is {} cells, past the limit of 2^24 ({})", point.n, point.k, cells, max_cells));
    for (const detail::Parameter& parameter : detail::rule_parameters)
        parameter.require_valid(point.*parameter.in_point);
    require_parameter(point.max_steps <= max_step_limit, "max_steps", point.max_steps,
                      "must be below the limit of 2^48");
    validate_start(point);
    validate_combination(point);
}

std::optional<int> fixed_locusts(const Point& point) {
    return match_start(
        point.start, [](const Density&) { return std::optional<int>(); },
        [](const Locusts& locusts) { return std::optional(locusts.count); },
        [](const TwoSegments& segments) { return std::optional(segments.count); },
        [](const Layout& layout) { return std::optional(Arena::parse(layout.text).locusts()); });
}

std::string describe_start(const Point& point) {
    return match_start(
        point.start,
        [](const Density& density) { return fmt::format("density {}", detail::value_in_words(density.chance)); },
        [](const Locusts& locusts) { return fmt::format("{} locusts", locusts.count); },
        [](const TwoSegments& segments) { return fmt::format("two segments of {}", segments.count); },
        [](const Layout& layout) { return "layout " + detail::excerpt(layout.text); });
}

std::string describe(const Point& point) {
    std::string words = fmt::format("n = {}, k = {}, {}", point.n, point.k, describe_start(point));
    for (const detail::Parameter& parameter : detail::rule_parameters) {
        if (is_shown(parameter, point))
            words += fmt::format(", {} = {}", parameter.symbol(), detail::value_in_words(point.*parameter.in_point));
    }
    return words;
}

void detail::require_layouts_fit(double cells, std::size_t points) {
    if (cells <= 0x1p28) return;
    throw detail::bad_input("{} points of this layout are past the limit of 2^28 layout cells a sweep", points);
}

std::vector<Point> points_of(const Sweep& sweep) {
    const std::size_t count = count_points(sweep);
    const bool is_global = detail::suggests_global_goal(std::ranges::max(sweep.p), std::ranges::min(sweep.quorum));
    const std::vector<Point> starts = detail::mapped(sweep.start, point_with);
    std::vector<Point> points;
    points.reserve(count);  // `seen` refers into it.
    PointSet seen;
    for (std::size_t index = 0; index < count; ++index) {
        std::size_t rest = index;
        const auto pick = [&rest](const auto& axis) -> const auto& {
            return axis[std::exchange(rest, rest / axis.size()) % axis.size()];
        };
        // From the innermost loop outward.
        std::array<double, detail::rule_parameters.size()> values{};
        for (std::size_t rule = values.size(); rule-- > 0;)
            values[rule] = pick(sweep.*detail::rule_parameters[rule].in_sweep);
        Point& point = points.emplace_back(pick(starts));
        if (!sweep.k.empty()) point.k = pick(sweep.k);
        if (!sweep.n.empty()) point.n = pick(sweep.n);
        for (std::size_t rule = 0; rule < values.size(); ++rule)
            point.*detail::rule_parameters[rule].in_point = values[rule];
        point.until = sweep.until.value_or(is_global ? Goal::global : Goal::local);
        point.max_steps = sweep.max_steps;
        settle(point);
        if (!seen.insert(point).second) points.pop_back();
    }
    return points;
}

std::vector<Point> detail::settled_points(std::vector<Point> points) {
    if (points.empty()) throw ParameterError({"points"}, "an experiment needs at least one");
    if (points.size() > max_points)
        throw ParameterError({"points"}, fmt::format("{} are past the limit of {}", points.size(), max_points));
    double cells = 0;
    for (const Point& point : points) cells += layout_cells(point.start);
    require_layouts_fit(cells, points.size());
    PointSet seen;
    for (Point& point : points) {
        settle(point);
        if (const auto [earlier, added] = seen.insert(point); !added) {
            throw ParameterError({"points"},
                                 fmt::format("{} and {} are the same point: {}", &earlier->get() - points.data(),
                                             &point - points.data(), describe(point)));
        }
    }
    return points;
}

}  // namespace ringmarch
