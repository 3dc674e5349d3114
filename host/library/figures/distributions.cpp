// The law of T at each point, as a histogram or as a survival curve.

#include <fmt/format.h>

#include <algorithm>

#include "figures/coarse_histogram.hpp"
#include "figures/lines.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

double share_of(std::uint64_t part, std::uint64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
}

std::uint64_t last_time_of(const PointResult* result) {
    return result->tally.highest_in(result->tally.histogram.back());
}

/// Whether the points' typical times lie too far apart for one linear axis.
bool spans_decades(const Selection& points) {
    const auto mean_of = [](const PointResult* result) { return result->summary.finished_mean.value_or(0); };
    const auto [lowest, highest] = std::ranges::minmax(points, {}, mean_of);
    return mean_of(highest) > 20 * std::max(1.0, mean_of(lowest));
}

void note_zero_times(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return result->tally.histogram.back().steps == 0; },
                    "every T is 0, off the log axis", "T = 0 in every trial");
    double most = 0;
    for (const PointResult* result : draft.points) {
        const Bin& first = result->tally.histogram.front();
        if (first.steps == 0) most = std::max(most, share_of(first.count, result->tally.trials()));
    }
    if (most > 0)
        draft.note(
            fmt::format("{}: T = 0, in {}{}", off_log_axis, draft.points.size() > 1 ? "up to " : "", percent(most, 1)));
}

/// Sets the axis of T and the title, and gives each point an empty series.
void begin_distributions(Draft& draft) {
    Chart& chart = draft.chart;
    draft.keep_few(most_laws);
    if (draft.points.empty()) return;
    chart.x.is_log = is_log(draft.options.x_scale, spans_decades(draft.points));
    if (chart.x.is_log) note_zero_times(draft);
    const Labels labels(draft.points, {});
    chart.title = labels.common();
    for (const PointResult* result : draft.points) {
        const Tally& tally = result->tally;
        const std::string name = labels.of(result->point);
        std::string label = name.empty() ? with_commas(tally.trials()) + " trials" : name;
        if (tally.finished < tally.trials()) {
            label += fmt::format(" ({} unfinished)", percent(static_cast<double>(tally.trials() - tally.finished),
                                                             static_cast<double>(tally.trials())));
        }
        chart.series.push_back({name, label});
    }
}

/// On a log axis the first bar starts at T = 1.
void add_bars(Series& series, const CoarseHistogram& histogram, std::uint64_t total, bool log_x) {
    double right = static_cast<double>(histogram.first) - 0.5;
    series.edges = {log_x ? std::max(right, 0.5) : right};
    for (const std::uint64_t count : histogram.counts) {
        const double left = series.edges.back();
        series.edges.push_back(right += static_cast<double>(histogram.width));
        series.marks.push_back({(left + right) / 2, share_of(count, total) / (right - left)});
    }
}

/// Each share holds until the next mark. The floor of the trials that did not finish reaches on to `end`.
void add_treads(Series& series, const Tally& tally, std::uint64_t end, double confidence) {
    const std::uint64_t trials = tally.trials();
    if (tally.histogram.front().steps > 0) series.marks.push_back({0, 1});
    std::uint64_t left = trials;
    std::uint64_t shown = trials;
    std::uint64_t from = 0;
    const auto add_tread = [&](std::uint64_t to, std::uint64_t left_before) {
        // A log axis has no place for 0, of either a share or a time.
        series.marks.push_back({static_cast<double>(to), share_of(left > 0 ? left : left_before, trials)});
        if (const std::uint64_t start = std::max<std::uint64_t>(from, 1); to > start) {
            const double low = interval_of_share(left_before, trials, confidence).low;
            const double high = interval_of_share(shown, trials, confidence).high;
            for (const std::uint64_t corner : {start, to})
                series.band.push_back({.x = static_cast<double>(corner), .low = low, .high = high});
        }
        shown = left;
        from = to;
    };
    for (const Bin& bin : tally.histogram) {
        left -= bin.count;
        // Finer drops than this do not show, and would make a vector picture huge.
        if (share_of(left, trials) <= 0.995 * share_of(shown, trials) || &bin == &tally.histogram.front() ||
            &bin == &tally.histogram.back())
            add_tread(tally.highest_in(bin), left + bin.count);
    }
    if (left > 0 && end > from) add_tread(end, left);
}

}  // namespace

void describe_histograms(Draft& draft) {
    Chart& chart = draft.chart;
    const bool over_finished = draft.options.over_finished;
    chart.kind = ChartKind::histogram;
    chart.x.name = "T";
    chart.y = {over_finished ? "share of the finished trials, per step" : "share of trials, per step",
               "Share of trials per step"};
    begin_distributions(draft);
    chart.x.label = "Steps to " + goal_in_words(draft.points);
    chart.y.is_log = is_log(draft.options.y_scale, chart.x.is_log);
    bool cuts_a_tail = false;
    for (std::size_t index = 0; index < draft.points.size(); ++index) {
        Tally shown = draft.points[index]->tally;
        const std::uint64_t total = over_finished ? shown.finished : shown.trials();
        if (chart.x.is_log && shown.histogram.front().steps == 0) {
            shown.finished -= shown.histogram.front().count;
            shown.histogram.erase(shown.histogram.begin());
        }
        const CoarseHistogram histogram = coarsen(shown, 120, 0.998);
        cuts_a_tail = cuts_a_tail || histogram.beyond > 0;
        add_bars(chart.series[index], histogram, total, chart.x.is_log);
    }
    if (cuts_a_tail) chart.notes.push_back({"the slowest trials, up to 0.2%, are not shown"});
    tell_apart(draft, draft.points, nullptr);
}

void describe_survival(Draft& draft) {
    Chart& chart = draft.chart;
    chart.kind = ChartKind::survival;
    chart.band_label = draft.interval_name();
    chart.x = {"t", "Steps"};
    begin_distributions(draft);
    chart.y = {"share of trials not finished, with its " + chart.band_label,
               "Share of trials not yet at " + goal_in_words(draft.points), is_log(draft.options.y_scale, true)};
    for (std::size_t index = 0; index < draft.points.size(); ++index) {
        const PointResult& result = *draft.points[index];
        const std::uint64_t end = last_time_of(std::ranges::max(draft.points, {}, last_time_of));
        add_treads(chart.series[index], result.tally, std::min(end, result.point.max_steps), draft.confidence);
    }
    tell_apart(draft, draft.points, nullptr);
}

}  // namespace ringmarch::detail
