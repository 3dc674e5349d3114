#include "options/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "model/parameter_error.hpp"
#include "options/keys.hpp"
#include "options/start_file.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// Every point keeps its own copy of a layout, in memory and in a store.
constexpr std::size_t most_layout_cells_in_sweep = std::size_t{1} << 28;

struct Axes {
    std::vector<int> n;
    std::vector<int> k;
    std::vector<Start> starts;
    std::vector<double> q;
    std::vector<double> p;
    std::vector<double> r;
};

std::string_view only_start_key(const Settings& settings) {
    std::string_view found;
    for (const std::string_view key : start_keys) {
        const Setting* setting = settings.find(key);
        if (setting == nullptr) continue;
        if (const Setting* other = settings.find(found)) {
            setting->refuse(
                fmt::format("cannot be combined with {} {}; give one start", other->origin, excerpt(other->text)));
        }
        found = key;
    }
    return found;
}

template <class Kind, class Value>
std::vector<Start> starts_of(const std::vector<Value>& values) {
    std::vector<Start> starts;
    starts.reserve(values.size());
    for (const Value value : values) starts.emplace_back(Kind{value});
    return starts;
}

/// Also moves the default size to the one that the start implies.
std::vector<Start> read_starts(const Settings& settings, Point& defaults) {
    const std::string_view key = only_start_key(settings);
    const Setting* setting = settings.find(key);
    if (setting == nullptr) return {defaults.start};
    if (key == "density") return starts_of<Density>(setting->read(parse_real_sweep));
    if (key == "locusts") return starts_of<Locusts>(setting->read(parse_whole_sweep));
    if (key == "two_segments") {
        defaults.k = 1;
        return starts_of<TwoSegments>(setting->read(parse_whole_sweep));
    }
    defaults = setting->read([&](const std::string& text) {
        return point_from_layout(key == "layout" ? std::string(trim(text)) : read_start_file(text));
    });
    return {defaults.start};
}

Axes read_axes(const Settings& settings) {
    Point defaults;
    std::vector<Start> starts = read_starts(settings, defaults);
    return {settings.read("length", parse_whole_sweep).value_or(std::vector{defaults.n}),
            settings.read("tracks", parse_whole_sweep).value_or(std::vector{defaults.k}),
            std::move(starts),
            settings.read("switching", parse_real_sweep).value_or(std::vector{defaults.q}),
            settings.read("erratic", parse_real_sweep).value_or(std::vector{defaults.p}),
            settings.read("stall", parse_real_sweep).value_or(std::vector{defaults.r})};
}

std::size_t count_points(const Axes& axes) {
    double count = 1;
    std::vector<std::size_t> swept;
    for (const std::size_t size :
         {axes.n.size(), axes.k.size(), axes.starts.size(), axes.q.size(), axes.p.size(), axes.r.size()}) {
        count *= static_cast<double>(size);
        if (size > 1) swept.push_back(size);
    }
    if (count > max_points) {
        throw InputError(fmt::format("the sweep has {} = {:.0f} points, past the limit of {}", fmt::join(swept, " x "),
                                     count, max_points));
    }
    const auto points = static_cast<std::size_t>(count);
    if (const auto* layout = std::get_if<Layout>(&axes.starts.front());
        layout != nullptr && layout->text.size() * points > most_layout_cells_in_sweep) {
        throw InputError(
            fmt::format("{} points of this layout are past the limit of 2^28 layout cells a sweep", points));
    }
    return points;
}

void validate_as_written(const Point& point, const Settings& settings) {
    try {
        validate(point);
    } catch (const ParameterError& error) {
        const Setting* given = settings.find(error.key());
        if (given == nullptr) Setting{error.value(), flag_of(error.key())}.refuse(error.rule());
        const bool swept = given->text.find_first_of(",:") != std::string::npos;
        given->refuse(swept ? fmt::format("{}: {}", error.value(), error.rule()) : error.rule());
    }
}

}  // namespace

std::vector<Point> read_points(const Settings& settings) {
    const Axes axes = read_axes(settings);
    const bool any_erratic = std::ranges::any_of(axes.p, [](double p) { return p > 0; });
    const Goal until = settings.choice("until", {"local", "global"}, any_erratic ? Goal::global : Goal::local);
    const std::uint64_t max_steps = settings.count("max_steps", 1, max_step_limit).value_or(0);

    std::vector<Point> points(count_points(axes));
    for (std::size_t index = 0; index < points.size(); ++index) {
        std::size_t rest = index;
        const auto pick = [&rest](const auto& axis) {
            return axis[std::exchange(rest, rest / axis.size()) % axis.size()];
        };
        Point& point = points[index];
        point.r = pick(axes.r);
        point.p = pick(axes.p);
        point.q = pick(axes.q);
        point.start = pick(axes.starts);
        point.k = pick(axes.k);
        point.n = pick(axes.n);
        point.until = until;
        point.max_steps = max_steps;
        validate_as_written(point, settings);
        point.max_steps = step_limit(point);
    }
    return points;
}

}  // namespace ringmarch::detail
