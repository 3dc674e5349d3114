// The results of `observe`, against t or against a parameter.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "figures/lines.hpp"
#include "model/observed_steps.hpp"

namespace ringmarch::detail {
namespace {

constexpr auto observables_in_words = std::to_array<std::string_view>(
    {"Order", "Local order", "Share of trials in consensus", "Segments", "Tracks with both headings",
     "Share of locusts that advance", "Conflicts so far", "Rational switches so far", "Erratic switches so far",
     "Occupancy", "Lead of clockwise"});
static_assert(observables_in_words.size() == all_observables.size());

Axis time_axis() { return {.name = "t", .label = "Step t", .is_whole = true}; }

/// Those of the `observed` ones that the chart is to show.
std::set<double> steps_to_show(const ChartOptions& options, const std::set<std::uint64_t>& observed) {
    if (options.at.empty() && options.x != nullptr) return {static_cast<double>(*observed.rbegin())};
    std::set<double> steps;
    for (const std::uint64_t step : observed) {
        if (options.at.empty() || std::ranges::binary_search(options.at, step)) steps.insert(static_cast<double>(step));
    }
    if (steps.empty()) {
        throw ParameterError(
            {"at", steps_text(options.at)},
            "was not observed; the steps are " + steps_text(std::vector(observed.begin(), observed.end())));
    }
    return steps;
}

void set_time_axis(Draft& draft, const std::set<double>& steps) {
    Axis& axis = draft.chart.x = time_axis();
    axis.values.assign(steps.begin(), steps.end());
    const std::vector<double> positive(steps.upper_bound(0), steps.end());
    axis.is_log = is_log(draft.options.x_scale, wants_log_scale(positive));
    if (!axis.is_log || !steps.contains(0) || draft.options.keeps_all) return;
    if (positive.empty()) throw InputError(fmt::format("nothing to plot: t = 0 is {}", off_log_axis));
    draft.note(fmt::format("t = 0 is {}", off_log_axis));
    axis.values = positive;
}

struct PointCurve {
    const PointResult* owner;
    Curve curve;
};

Mark mark_of(const Reading& reading, double x) {
    const double mean = reading.mean.value_or(NAN);
    return {x, mean, reading.ci_low.value_or(mean), reading.ci_high.value_or(mean)};
}

/// Against t, a line is a curve. Against a parameter, it has one step of the curves of many points.
void add_lines(Draft& draft, const std::vector<PointCurve>& curves, const std::set<double>& steps) {
    const Parameter* x = draft.options.x;
    const Labels labels(draft.points, x != nullptr ? std::vector{x} : std::vector<const Parameter*>{});
    std::vector<Series>& lines = draft.chart.series;
    Selection owners;
    Facet tracks{{.name = "track", .label = "Track", .is_whole = true}};
    Facet times{time_axis()};
    std::map<std::tuple<Point, const PointResult*, int, double>, std::size_t> places;
    for (const auto& [owner, curve] : curves) {
        const Point line = x != nullptr ? labels.line_through(owner->point) : Point{};
        for (const Reading& reading : curve.readings) {
            const auto t = static_cast<double>(reading.t);
            if (!steps.contains(t)) continue;
            const auto [place, is_new] = places.try_emplace(
                {line, x != nullptr ? nullptr : owner, curve.track.value_or(0), x != nullptr ? t : 0}, lines.size());
            if (is_new) {
                lines.emplace_back();
                owners.push_back(owner);
                tracks.values.push_back(curve.track.value_or(0));
                times.values.push_back(x != nullptr ? t : 0);
            }
            lines[place->second].marks.push_back(mark_of(reading, x != nullptr ? place_of(*x, owner->point) : t));
        }
    }
    std::vector<Facet> others{std::move(tracks), std::move(times)};
    std::erase_if(others, [](const Facet& facet) { return !facet.varies(); });
    name_lines(lines, labels, owners, others);
    for (Series& line : lines) std::ranges::sort(line.marks, {}, &Mark::x);
    const bool is_one_step = x != nullptr && steps.size() == 1;
    draft.chart.title = joined(labels.common(), is_one_step ? fmt::format("t = {}", *steps.begin()) : "");
    tell_apart(draft, owners, x, others);
}

void fit_to_log_axis(Draft& draft) {
    std::size_t zeros = 0;
    bool shows_some = false;
    std::string_view bound = "0";
    for (Series& series : draft.chart.series) {
        for (Mark& mark : series.marks) {
            shows_some = shows_some || mark.y > 0;
            if (mark.y > 0 || std::isnan(mark.y)) continue;
            bound = mark.y < 0 ? "0 or less" : bound;
            mark.y = mark.low = mark.high = NAN;
            ++zeros;
        }
    }
    if (!shows_some)
        throw InputError(fmt::format("nothing to plot: every mean is {}, which is {}", bound, off_log_axis));
    if (zeros > 0) draft.note(fmt::format("{}: {} mean{} of {}", off_log_axis, zeros, zeros == 1 ? "" : "s", bound));
    if (draft.clip_bands() > 0) draft.note("band clipped where it reaches 0");
}

}  // namespace

void describe_curves(Draft& draft, Observable observable, const CurveSource& curves_at) {
    Chart& chart = draft.chart;
    chart.kind = ChartKind::curves;
    chart.band_label = draft.interval_name();
    chart.y = {std::string(name_of(observable)),
               std::string(observables_in_words.at(static_cast<std::size_t>(observable))),
               is_log(draft.options.y_scale, false)};
    std::ranges::replace(chart.y.name, '_', ' ');
    const Parameter* x = draft.options.x;
    if (x != nullptr) chart.x = draft.place_along(*x);
    if (draft.points.empty()) return;
    std::vector<PointCurve> curves;
    std::set<std::uint64_t> observed;
    for (const PointResult* result : draft.points) {
        for (Curve& curve : curves_at(*result)) {
            for (const Reading& reading : curve.readings) observed.insert(reading.t);
            curves.push_back({result, std::move(curve)});
        }
    }
    const std::set<double> steps = steps_to_show(draft.options, observed);
    if (x == nullptr) set_time_axis(draft, steps);
    add_lines(draft, curves, x != nullptr ? steps : std::set(chart.x.values.begin(), chart.x.values.end()));
    if (chart.y.is_log) fit_to_log_axis(draft);
}

std::vector<Chart> describe_occupancies(Draft draft) {
    constexpr std::size_t most_panels = 8;
    draft.keep_few(most_panels);
    const std::vector<std::uint64_t>& at = draft.points.front()->tally.observed.at;
    set_time_axis(draft, steps_to_show(draft.options, {at.begin(), at.end()}));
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
                if (std::ranges::binary_search(chart.x.values, cell.x)) cells.push_back(cell);
            }
        }
        chart.y.edges = cell_edges(chart.y);
    }
    const std::vector<double> span = lowest < highest ? std::vector{lowest, highest} : std::vector{0.0, 1.0};
    for (Chart& chart : charts) chart.colour = {.name = "occupancy", .label = "Occupancy", .values = span};
    return charts;
}

}  // namespace ringmarch::detail
