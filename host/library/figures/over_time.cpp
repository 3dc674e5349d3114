// The results of `observe`, against t.

#include <fmt/format.h>

#include <algorithm>

#include "figures/draft.hpp"

namespace ringmarch::detail {
namespace {

/// Past this, curves need a scale of colours in place of a key.
constexpr std::size_t most_named_curves = 12;

constexpr auto observables_in_words =
    std::to_array<std::string_view>({"Order", "Local order", "Share of trials in consensus", "Segments",
                                     "Tracks with both headings", "Share of locusts that advance", "Conflicts so far",
                                     "Rational switches so far", "Erratic switches so far", "Occupancy"});
static_assert(observables_in_words.size() == all_observables.size());

void set_time_axis(Draft& draft, const std::set<double>& steps) {
    Axis& axis =
        draft.chart.x = {.name = "t", .label = "Step t", .is_whole = true, .values = {steps.begin(), steps.end()}};
    const std::vector<double> positive(steps.upper_bound(0), steps.end());
    axis.is_log = is_log(draft.options.x_scale, wants_log_scale(positive));
    if (!axis.is_log || !steps.contains(0) || draft.options.keeps_all) return;
    if (positive.empty()) throw InputError(fmt::format("nothing to plot: t = 0 is {}", off_log_axis));
    draft.note(fmt::format("t = 0 is {}", off_log_axis));
    axis.values = positive;
}

/// Gives the one swept parameter a scale of colours, if it has too many values to name.
const Parameter* shade_by_parameter(Draft& draft) {
    const std::vector<const Parameter*> swept = swept_parameters(draft.points);
    if (draft.points.size() <= most_named_curves || swept.size() != 1) return nullptr;
    const std::vector<double> values = values_of(*swept.front(), draft.points);
    if (values.size() != draft.points.size()) return nullptr;
    draft.chart.colour = {.name = std::string(swept.front()->symbol()),
                          .label = std::string(swept.front()->axis_label),
                          .is_log = wants_log_scale(values),
                          .values = values};
    return swept.front();
}

void fit_to_log_axis(Draft& draft) {
    std::size_t zeros = 0;
    bool shows_some = false;
    for (Series& series : draft.chart.series) {
        for (Mark& mark : series.marks) {
            shows_some = shows_some || mark.y > 0;
            if (mark.y != 0) continue;
            mark.y = mark.low = mark.high = NAN;
            ++zeros;
        }
    }
    if (!shows_some) throw InputError(fmt::format("nothing to plot: every mean is 0, which is {}", off_log_axis));
    if (zeros > 0) draft.note(fmt::format("{}: {} mean{} of 0", off_log_axis, zeros, zeros == 1 ? "" : "s"));
    if (draft.clip_bands() > 0) draft.note("band clipped where it reaches 0");
}

}  // namespace

void describe_curves(Draft& draft, Observable observable, const CurveSource& curve_at) {
    Chart& chart = draft.chart;
    chart.kind = ChartKind::curves;
    chart.band_label = draft.interval_name();
    chart.y = {std::string(name_of(observable)), std::string(observables_in_words.at(curve_index(observable))),
               is_log(draft.options.y_scale, false)};
    std::ranges::replace(chart.y.name, '_', ' ');
    if (draft.points.empty()) return;
    const Parameter* shading = shade_by_parameter(draft);
    if (shading == nullptr) draft.keep_few(most_named_curves);
    const Labels labels(draft.points, {});
    chart.title = labels.common();
    std::set<double> steps;
    for (const PointResult* result : draft.points) {
        const std::string name = labels.of(result->point);
        std::vector<Mark>& marks = chart.series.emplace_back(Series{name, name.empty() ? "mean" : name}).marks;
        for (const Reading& reading : curve_at(*result)) {
            const double mean = reading.mean.value_or(NAN);
            marks.push_back({.x = static_cast<double>(reading.t),
                             .y = mean,
                             .low = reading.ci_low.value_or(mean),
                             .high = reading.ci_high.value_or(mean),
                             .shade = shading != nullptr ? shading->at(result->point).value_or(0) : NAN});
            steps.insert(marks.back().x);
        }
    }
    set_time_axis(draft, steps);
    for (Series& series : chart.series)
        std::erase_if(series.marks, [&](const Mark& mark) { return mark.x < chart.x.values.front(); });
    if (chart.y.is_log) fit_to_log_axis(draft);
}

std::vector<Chart> describe_occupancies(Draft draft) {
    draft.keep_few(most_lines);
    const std::vector<std::uint64_t>& at = draft.points.front()->tally.observed.at;
    set_time_axis(draft, {at.begin(), at.end()});
    draft.chart.kind = ChartKind::occupancy;
    draft.chart.x.edges = cell_edges(draft.chart.x);
    std::vector<Chart> charts;
    double lowest = 1;
    double highest = 0;
    for (const PointResult* result : draft.points) {
        Chart& chart = charts.emplace_back(draft.chart);
        chart.title = Labels({result}, {}).common();
        chart.y = {.name = "track", .label = "Track", .is_whole = true};
        std::vector<Mark>& cells = chart.series.emplace_back().marks;
        for (int track = 0; track < result->point.k; ++track) {
            const double height = chart.y.values.emplace_back(track);
            for (const Reading& reading : curve_of(result->point, result->tally, Observable::occupancy, track)) {
                const Mark cell{.x = static_cast<double>(reading.t), .y = height, .shade = reading.mean.value_or(0)};
                lowest = std::min(lowest, cell.shade);
                highest = std::max(highest, cell.shade);
                if (cell.x >= chart.x.values.front()) cells.push_back(cell);
            }
        }
        chart.y.edges = cell_edges(chart.y);
    }
    const std::vector<double> span = lowest < highest ? std::vector{lowest, highest} : std::vector{0.0, 1.0};
    for (Chart& chart : charts) chart.colour = {.name = "occupancy", .label = "Occupancy", .values = span};
    return charts;
}

}  // namespace ringmarch::detail
