// The mean of T over one parameter, or two.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "figures/lines.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

bool is_lower_limit(const PointResult* result) { return !result->summary.mean && result->summary.ci_low; }

/// The mean, or else its lower limit.
double height_of(const PointResult* result) {
    return result->summary.mean.value_or(result->summary.ci_low.value_or(0));
}

void leave_out_untypical(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return !result->summary.mean && !result->summary.ci_low; },
                    "most trials did not finish", "most trials unfinished");
}

Mark mark_of(const PointResult* result, const Parameter& x) {
    const double height = height_of(result);
    Mark mark{.x = place_of(x, result->point),
              .low = result->summary.ci_low.value_or(height),
              .bound = paper_bound(result->point).value_or(NAN)};
    if (is_lower_limit(result)) return mark;
    mark.y = height;
    mark.high = result->summary.ci_high.value_or(height);
    mark.unfinished = result->tally.trials() - result->tally.finished;
    return mark;
}

/// Each takes a tenth of the axis, which must have its scale and its values.
void add_arrows(Chart& chart) {
    const double lowest = chart.y.values.front();
    const double highest = chart.y.values.back();
    for (Series& line : chart.series) {
        for (Mark& mark : line.marks) {
            if (!std::isnan(mark.y)) continue;
            mark.tip =
                chart.y.is_log ? mark.low * std::pow(std::max(highest / lowest, 10.0), 0.1) : mark.low + highest / 10;
            chart.y.values.back() = std::max(chart.y.values.back(), mark.tip);
        }
    }
    chart.notes.push_back({"arrows: the mean is higher, as the step limit cut trials short"});
}

/// Cells lie on a grid, which true densities do only if the rings are alike, and not always full.
bool needs_nominal_density(const Parameter& parameter, const Selection& points) {
    const std::vector<double> lengths = values_of(length_parameter, points);
    return &parameter == &density_parameter && (lengths.size() != 1 || lengths.front() <= 2);
}

Axis cell_axis(const Parameter& parameter, const Selection& points) {
    if (!needs_nominal_density(parameter, points)) return axis_over(parameter, points);
    Axis axis = nominal_density_axis();
    axis.values = values_of(parameter, points);
    return axis;
}

void add_lines(Draft& draft, const Labels& labels, const Parameter& x) {
    std::vector<Series>& lines = draft.chart.series;
    Selection owners;
    std::map<Point, std::size_t> places;
    for (const PointResult* result : draft.points) {
        const auto [place, is_new] = places.emplace(labels.line_through(result->point), lines.size());
        if (is_new) {
            owners.push_back(result);
            lines.emplace_back();
        }
        lines[place->second].marks.push_back(mark_of(result, x));
    }
    name_lines(lines, labels, owners);
    for (Series& line : lines) std::ranges::sort(line.marks, {}, &Mark::x);
    tell_apart(draft, owners, &x);
}

}  // namespace

void describe_means(Draft& draft, const Parameter& x) {
    const ChartOptions& options = draft.options;
    const Selection& points = draft.points;
    Chart& chart = draft.chart;
    leave_out_untypical(draft);
    if (options.y_scale == Scale::log)
        draft.leave_out([](const PointResult* result) { return height_of(result) == 0; },
                        "a mean of 0 is off the log axis", "a mean of 0");
    chart.kind = ChartKind::mean;
    chart.x = draft.place_along(x);
    chart.y.name = "mean T, with its " + draft.interval_name();
    if (points.empty()) return;

    const Labels labels(points, {&x});
    chart.title = labels.common();
    chart.y.label = "Mean steps to " + goal_in_words(points);
    add_lines(draft, labels, x);
    const std::vector<Mark>& first = chart.series.front().marks;
    const double lowest = height_of(std::ranges::min(points, {}, height_of));
    const double highest = height_of(std::ranges::max(points, {}, height_of));
    const bool spans_decades = lowest > 0 && highest > (chart.x.is_log ? 10 : 100) * lowest;
    const bool falls = first.front().y >= first.back().y;
    const bool has_arrows = std::ranges::any_of(points, is_lower_limit);
    chart.y.is_log = is_log(options.y_scale, spans_decades && (chart.x.is_log || falls || has_arrows));
    chart.y.values = {lowest, highest};
    if (has_arrows) add_arrows(chart);
    if (const std::size_t clipped = chart.y.is_log ? draft.clip_bands() : 0; clipped > 0)
        draft.note(fmt::format("band clipped where it reaches 0, at {} point{}", clipped, clipped == 1 ? "" : "s"));
    // A bound far above the means would only flatten them.
    const auto is_near = [most = 8 * highest](const Mark& mark) { return mark.bound <= most; };
    chart.shows_bound = chart.series.size() == 1 && std::ranges::all_of(first, is_near);
    const bool controlled = std::ranges::all_of(
        points, [](const PointResult* result) { return result->summary.estimator == Estimator::controlled; });
    chart.band_label = draft.interval_name() + (controlled ? ", controlled" : "");
}

void describe_heatmap(Draft& draft, const Parameter& x, const Parameter& y) {
    const Selection& points = draft.points;
    Chart& chart = draft.chart;
    for (const Parameter* axis : {&x, &y}) draft.leave_out_without(*axis);
    leave_out_untypical(draft);
    draft.leave_out(is_lower_limit, "the step limit cut trials short", "only a lower limit");
    chart.kind = ChartKind::heatmap;
    chart.x = cell_axis(x, points);
    chart.y = cell_axis(y, points);
    if (points.empty()) return;

    const Labels labels(points, {&x, &y});
    if (const std::string other = labels.of(points.front()->point); !other.empty()) {
        throw InputError(fmt::format(
            "a heat map shows two parameters, and more vary here ({}); fix the others with --where", other));
    }
    chart.title = labels.common();
    for (const auto& [axis, scale] : {std::pair(&chart.x, draft.options.x_scale), {&chart.y, draft.options.y_scale}}) {
        scale_for_cells(*axis, scale);
        axis->edges = cell_edges(*axis);
    }
    std::vector<Mark>& cells = chart.series.emplace_back().marks;
    const auto place = [is_nominal = needs_nominal_density(density_parameter, points)](const Parameter& along,
                                                                                       const Point& point) {
        return is_nominal ? along.at(point).value_or(0) : place_of(along, point);
    };
    for (const PointResult* result : points) {
        cells.push_back({.x = place_on(chart.x, place(x, result->point)),
                         .y = place_on(chart.y, place(y, result->point)),
                         .unfinished = result->tally.trials() - result->tally.finished,
                         .shade = height_of(result)});
    }
    const auto [lowest, highest] = std::ranges::minmax(cells, {}, &Mark::shade);
    chart.colour = {.name = "mean T",
                    .label = "Mean steps to " + goal_in_words(points),
                    .is_log = lowest.shade > 0 && highest.shade > 30 * lowest.shade,
                    .values = {lowest.shade, highest.shade}};
}

}  // namespace ringmarch::detail
