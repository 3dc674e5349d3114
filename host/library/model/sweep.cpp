#include "model/traits.hpp"
#include "model/validation.hpp"

namespace ringmarch {
namespace {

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
        throw InputError(fmt::format("the sweep has {} = {:.0f} points, past the limit of {}", fmt::join(swept, " x "),
                                     count, max_points));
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

void detail::require_layouts_fit(double cells, std::size_t points) {
    if (cells <= 0x1p28) return;
    throw InputError(fmt::format("{} points of this layout are past the limit of 2^28 layout cells a sweep", points));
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
