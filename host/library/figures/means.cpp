// The mean of T over one parameter, or two.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "figures/draft.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

double mean_of(const PointResult* result) { return result->summary.mean.value_or(0); }

void leave_out_unplaced(Draft& draft, std::initializer_list<const Parameter*> axes) {
    for (const Parameter* axis : axes) {
        const std::string lack = fmt::format("no {}", axis->field);
        draft.leave_out([&](const PointResult* result) { return !axis->at(result->point); }, lack, lack);
    }
    draft.leave_out([](const PointResult* result) { return is_mostly_unfinished(result->tally); },
                    "most trials did not finish", "most trials unfinished");
}

Axis axis_of(const Parameter& parameter, const Selection& points, Scale scale) {
    Axis axis{.name = std::string(parameter.field),
              .label = std::string(parameter.axis_label),
              .is_whole = parameter.is_whole};
    std::set<double> values;
    for (const PointResult* result : points) values.insert(parameter.at(result->point).value_or(0));
    axis.values.assign(values.begin(), values.end());
    axis.is_log = !values.contains(0) && is_log(scale, wants_log_scale(axis.values));
    return axis;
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

std::vector<Series> lines_of(const Selection& points, const Labels& labels, const Parameter& x) {
    std::vector<Series> lines;
    std::map<std::string, std::size_t> places;
    for (const PointResult* result : points) {
        const auto [place, is_new] = places.emplace(labels.of(result->point), lines.size());
        if (is_new) lines.push_back({place->first, place->first.empty() ? "mean" : place->first});
        lines[place->second].marks.push_back(mark_of(result, x));
    }
    for (Series& line : lines) std::ranges::sort(line.marks, {}, &Mark::x);
    return lines;
}

}  // namespace

void describe_means(Draft& draft, const Parameter& x) {
    const ChartOptions& options = draft.options;
    const Selection& points = draft.points;
    Chart& chart = draft.chart;
    leave_out_unplaced(draft, {&x});
    // By default, only an axis without a 0 is logarithmic.
    if (options.x_scale == Scale::log)
        draft.leave_out([&](const PointResult* result) { return x.at(result->point) == 0; }, off_log_axis, "x = 0");
    if (options.y_scale == Scale::log)
        draft.leave_out([](const PointResult* result) { return mean_of(result) == 0; },
                        "a mean of 0 is off the log axis", "a mean of 0");
    chart.kind = ChartKind::mean;
    chart.x = axis_of(x, points, options.x_scale);
    chart.y.name = "mean T, with its " + draft.interval_name();
    if (points.empty()) return;

    const Labels labels(points, {&x});
    chart.title = labels.common();
    chart.y.label = "Mean steps to " + goal_in_words(points);
    chart.series = lines_of(points, labels, x);
    const std::vector<Mark>& first = chart.series.front().marks;
    const auto [lowest, highest] = std::ranges::minmax(points, {}, mean_of);
    const bool spans_decades = mean_of(lowest) > 0 && mean_of(highest) > (chart.x.is_log ? 10 : 100) * mean_of(lowest);
    chart.y.is_log = is_log(options.y_scale, spans_decades && (chart.x.is_log || first.front().y > first.back().y));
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
    leave_out_unplaced(draft, {&x, &y});
    chart.kind = ChartKind::heatmap;
    chart.x = axis_of(x, points, draft.options.x_scale);
    chart.y = axis_of(y, points, draft.options.y_scale);
    if (points.empty()) return;

    const Labels labels(points, {&x, &y});
    if (const std::string other = labels.of(points.front()->point); !other.empty()) {
        throw InputError(fmt::format(
            "a heat map shows two parameters, and more vary here ({}); fix the others with --where", other));
    }
    chart.title = labels.common();
    for (const auto& [axis, side, scale, parameter] :
         {std::tuple(&chart.x, 'x', draft.options.x_scale, &x), {&chart.y, 'y', draft.options.y_scale, &y}}) {
        if (scale == Scale::log && !axis->is_log)
            draft.note(fmt::format("{} is linear, to show {}", side, phrase_of(*parameter, 0)));
        axis->edges = cell_edges(*axis);
    }
    std::vector<Mark>& cells = chart.series.emplace_back().marks;
    for (const PointResult* result : points) {
        cells.push_back({.x = x.at(result->point).value_or(0),
                         .y = y.at(result->point).value_or(0),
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
