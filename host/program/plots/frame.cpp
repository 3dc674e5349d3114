#include "plots/frame.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "figures/text_width.hpp"

namespace ringmarch::detail {
namespace {

/// Grows to hold the values that its scale has a place for.
struct Extent {
    bool is_log;
    double low = INFINITY;
    double high = -INFINITY;

    void add(double value) {
        if (is_log && value <= 0) return;
        low = std::fmin(low, value);
        high = std::fmax(high, value);
    }

    /// With that share of its length added at each end.
    [[nodiscard]] Reach padded(double share) const {
        if (low > high) return {1, 10, is_log};
        if (low == high) return is_log ? Reach{low / 2, low * 2, true} : Reach{low - 0.5, low + 0.5};
        if (!is_log) return {low - share * (high - low), high + share * (high - low)};
        return {low / std::pow(high / low, share), high * std::pow(high / low, share), true};
    }
};

Reach reach_over(const std::vector<double>& values, bool is_log) {
    Extent extent{is_log};
    for (const double value : values) extent.add(value);
    return extent.padded(0);
}

Reach x_reach(const Chart& chart) {
    Extent extent{chart.x.is_log};
    for (const Series& series : chart.series) {
        for (const Mark& mark : series.marks) extent.add(mark.x);
        for (const double edge : series.edges) extent.add(edge);
    }
    if (chart.kind == ChartKind::fit) std::ranges::for_each(chart.x.values, [&](double end) { extent.add(end); });
    // Room for the dots at the ends.
    const bool is_law = chart.kind == ChartKind::histogram || chart.kind == ChartKind::survival;
    return extent.padded(is_law ? 0 : 0.025);
}

Reach y_reach(const Chart& chart) {
    if (chart.kind == ChartKind::fit) return reach_over(chart.y.values, chart.y.is_log);
    Extent extent{chart.y.is_log};
    for (const Series& series : chart.series) {
        for (const Mark& mark : series.marks) {
            for (const double value : {mark.y, mark.low, mark.high, mark.tip}) extent.add(value);
            if (chart.shows_bound) extent.add(mark.bound);
        }
    }
    if (chart.kind == ChartKind::survival) extent.add(1);
    // From 0, a fine sweep would be a flat line. Only a lead goes below it.
    const std::vector<double>& means = chart.y.values;
    const bool close_up = !means.empty() && means.front() < means.back() && means.back() < 1.1 * means.front();
    if (!chart.y.is_log && !close_up && extent.low >= 0) return {0, extent.high > 0 ? 1.04 * extent.high : 1};
    Reach reach = extent.padded(0.04);
    reach.low = chart.y.foot.value_or(reach.low);
    return reach;
}

AxisCommands linear_ticks(std::string_view side, const Axis& axis, const Reach& reach, TickRoom room) {
    constexpr int most_steps = 9;
    // In full, long round numbers would take too much room. Those that lie close together need every digit.
    const int digits = reach.high >= 1e6 && reach.low < reach.high / 2 ? 3 : 10;
    double step = 0;
    double widest = 0;
    for (int steps = most_steps; steps >= 1; --steps) {
        step = std::max(round_step(reach.high - reach.low, steps), axis.is_whole ? 1.0 : 0.0);
        widest = 0;
        for (int index = 0; index <= steps; ++index) {
            if (const double value = (std::ceil(reach.low / step) + index) * step; value <= reach.high)
                widest = std::max(widest, text_width(fmt::format("{:.{}g}", value, digits)));
        }
        if (room.length * step / (reach.high - reach.low) >= (room.is_level ? widest + 1.2 : 1.8)) break;
    }
    return {fmt::format("set {0}tics {1:.10g}; set format {0} '%.{2}g'", side, step, digits), widest};
}

AxisCommands ticks_by_ratio(std::string_view side, const Axis& axis, const Reach& reach, TickRoom room) {
    const double low = axis.zero_place ? axis.values[1] : reach.low;
    room.length *= 1 - reach.share_at(low);
    std::vector<Tick> ticks = log_ticks(low, reach.high, room);
    if (axis.zero_place) ticks.insert(ticks.begin(), {*axis.zero_place, "0"});
    std::vector<std::string> items;
    double widest = 0;
    for (const auto& [value, label] : ticks) {
        items.push_back(fmt::format("'{}' {:.10g}", label, value));
        widest = std::max(widest, text_width(label));
    }
    // Small ticks show that the scale is logarithmic, where there is room for them.
    const double decades = std::log10(reach.high / low);
    for (int power = static_cast<int>(std::floor(std::log10(low))); room.length > 3 * decades; ++power) {
        if (std::pow(10, power) > reach.high) break;
        for (int factor = 1; factor <= 9; ++factor) {
            const double value = factor * std::pow(10, power);
            const auto is_it = [&](const Tick& tick) { return std::abs(tick.value / value - 1) < 1e-6; };
            if (value > low && value < reach.high && std::ranges::none_of(ticks, is_it))
                items.push_back(fmt::format("'' {:.10g} 1", value));
        }
    }
    return {fmt::format("set logscale {0}; set {0}tics ({1})", side, fmt::join(items, ", ")), widest};
}

}  // namespace

double Reach::share_at(double value) const {
    return is_log ? std::log(value / low) / std::log(high / low) : (value - low) / (high - low);
}

Reaches reaches_of(const Chart& chart) {
    const Reach colour = reach_over(chart.colour.values, chart.colour.is_log);
    if (chart.x.edges.empty()) return {x_reach(chart), y_reach(chart), colour};
    return {reach_over(chart.x.edges, chart.x.is_log), reach_over(chart.y.edges, chart.y.is_log), colour};
}

AxisCommands axis_commands(std::string_view side, const Axis& axis, const Reach& reach, TickRoom room) {
    AxisCommands commands = (reach.is_log ? ticks_by_ratio : linear_ticks)(side, axis, reach, room);
    commands.text.insert(0, fmt::format("set {}range [{}:{}]\n", side, reach.low, reach.high));
    return commands;
}

}  // namespace ringmarch::detail
