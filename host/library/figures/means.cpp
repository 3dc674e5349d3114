// The mean of T over one parameter, or two.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "figures/lines.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

double mean_of(const PointResult* result) { return result->summary.mean.value_or(0); }

void leave_out_untypical(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return is_mostly_unfinished(result->tally); },
                    "most trials did not finish", "most trials unfinished");
}

Mark mark_of(const PointResult* result, const Parameter& x) {
    const double mean = mean_of(result);
    return {x.at(result->point).value_or(0),
            mean,
            result->summary.ci_low.value_or(mean),
            result->summary.ci_high.value_or(mean),
            result->tally.trials() - result->tally.finished,
            paper_bound(result->point).value_or(NAN)};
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
        draft.leave_out([](const PointResult* result) { return mean_of(result) == 0; },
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
    const auto [lowest, highest] = std::ranges::minmax(points, {}, mean_of);
    const bool spans_decades = mean_of(lowest) > 0 && mean_of(highest) > (chart.x.is_log ? 10 : 100) * mean_of(lowest);
    chart.y.is_log = is_log(options.y_scale, spans_decades && (chart.x.is_log || first.front().y >= first.back().y));
    chart.y.values = {mean_of(lowest), mean_of(highest)};
    if (const std::size_t clipped = chart.y.is_log ? draft.clip_bands() : 0; clipped > 0)
        draft.note(fmt::format("band clipped where it reaches 0, at {} point{}", clipped, clipped == 1 ? "" : "s"));
    // A bound far above the means would only flatten them.
    const auto is_near = [most = 8 * mean_of(highest)](const Mark& mark) { return mark.bound <= most; };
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
    chart.kind = ChartKind::heatmap;
    chart.x = axis_over(x, points);
    chart.y = axis_over(y, points);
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
    for (const PointResult* result : points) {
        cells.push_back({.x = place_on(chart.x, x.at(result->point).value_or(0)),
                         .y = place_on(chart.y, y.at(result->point).value_or(0)),
                         .unfinished = result->tally.trials() - result->tally.finished,
                         .shade = mean_of(result)});
    }
    const auto [lowest, highest] = std::ranges::minmax(cells, {}, &Mark::shade);
    chart.colour = {.name = "mean T",
                    .label = "Mean steps to " + goal_in_words(points),
                    .is_log = lowest.shade > 0 && highest.shade > 30 * lowest.shade,
                    .values = {lowest.shade, highest.shade}};
}

}  // namespace ringmarch::detail
