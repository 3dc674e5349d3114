#include <fmt/format.h>

#include <algorithm>

#include "plots/panels.hpp"
#include "tables/coarse_histogram.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

std::string key_title(const Labels& labels, const PointResult& result) {
    const Tally& tally = result.tally;
    std::string title = labels.of(result.point);
    if (title.empty()) title = with_commas(tally.trials()) + " trials";
    if (tally.finished < tally.trials()) {
        title += fmt::format(" ({} unfinished)", percent(static_cast<double>(tally.trials() - tally.finished),
                                                         static_cast<double>(tally.trials())));
    }
    return as_text(title);
}

/// Whether the points' typical times lie too far apart for one linear axis.
bool spans_decades(const Selection& points) {
    const auto mean_of = [](const PointResult* result) { return result->summary.mean.value_or(0); };
    const auto [lowest, highest] = std::ranges::minmax(points, {}, mean_of);
    return mean_of(highest) > 20 * std::max(1.0, mean_of(lowest));
}

/// Whether round times would overlap if written out. Times that all lie close together need every digit.
bool needs_exponents(const Selection& points) {
    return std::ranges::any_of(points, [](const PointResult* result) {
        const std::vector<Bin>& bins = result->tally.histogram;
        return !bins.empty() && bins.back().steps > std::max<std::uint64_t>(10'000'000, 2 * bins.front().steps);
    });
}

/// On a log axis the first bar starts at T = 1, and a last one of no width ends the outline.
std::string bar_rows(const CoarseHistogram& histogram, std::uint64_t total, bool log_x) {
    std::string rows;
    double right = static_cast<double>(histogram.first) - 0.5;
    double share = 0;
    for (const std::uint64_t count : histogram.counts) {
        const double left = log_x ? std::max(right, 0.5) : right;
        right += static_cast<double>(histogram.width);
        share = static_cast<double>(count) / static_cast<double>(total) / (right - left);
        rows += fmt::format("{} {} {}\n", (left + right) / 2, share, right - left);
    }
    return log_x ? rows + fmt::format("{} {} 0\n", right, share) : rows;
}

/// Sets the axis of T, and returns whether it is logarithmic.
bool set_time_axis(Panel& panel) {
    if (!panel.set_scale("x", panel.options.x_scale, spans_decades(panel.points))) {
        if (needs_exponents(panel.points)) panel.figure.add_line("set format x '%.3g'; set rmargin 5");
        return false;
    }
    panel.leave_out([](const PointResult* result) { return result->tally.histogram.back().steps == 0; },
                    "every T is 0, off the log axis");
    double most = 0;
    for (const PointResult* result : panel.points) {
        const Bin& first = result->tally.histogram.front();
        if (first.steps == 0)
            most = std::max(most, static_cast<double>(first.count) / static_cast<double>(result->tally.trials()));
    }
    if (most > 0) {
        panel.note(
            fmt::format("{}: T = 0, in {}{}", off_log_axis, panel.points.size() > 1 ? "up to " : "", percent(most, 1)));
    }
    return true;
}

struct Survival {
    std::string steps;  ///< Rows for a line that holds each share until the next.
    std::string band;   ///< Rows at both ends of each tread.
};

std::uint64_t last_time_of(const PointResult* result) {
    return result->tally.highest_in(result->tally.histogram.back());
}

/// The floor of the trials that did not finish reaches on to `end`.
Survival survival_of(const Tally& tally, std::uint64_t end, double confidence) {
    const std::uint64_t trials = tally.trials();
    const auto share_of = [&](std::uint64_t count) { return static_cast<double>(count) / static_cast<double>(trials); };
    Survival rows{tally.histogram.front().steps > 0 ? "0 1\n" : "", ""};
    std::uint64_t left = trials;
    std::uint64_t shown = trials;
    std::uint64_t from = 0;
    const auto add_tread = [&](std::uint64_t to, std::uint64_t left_before) {
        rows.steps += fmt::format("{} {}\n", to, share_of(left > 0 ? left : left_before));
        // A log axis has no place for 0.
        const std::uint64_t start = std::max<std::uint64_t>(from, 1);
        if (to > start) {
            rows.band += fmt::format("{0} {2} {3}\n{1} {2} {3}\n", start, to,
                                     interval_of_share(left_before, trials, confidence).low,
                                     interval_of_share(shown, trials, confidence).high);
        }
        shown = left;
        from = to;
    };
    for (const Bin& bin : tally.histogram) {
        left -= bin.count;
        // Finer drops than this do not show, and would make a vector picture huge.
        if (share_of(left) <= 0.995 * share_of(shown) || &bin == &tally.histogram.front() ||
            &bin == &tally.histogram.back())
            add_tread(tally.highest_in(bin), left + bin.count);
    }
    if (left > 0 && end > from) add_tread(end, left);
    return rows;
}

}  // namespace

void draw_histograms(Panel& panel) {
    const bool log_x = set_time_axis(panel);
    const Labels labels(panel.points, {});
    panel.set_texts(labels, fmt::format("Steps to {}", goal_in_words(panel.points)), "Share of trials per step");
    const bool log_y = panel.set_scale("y", panel.options.y_scale, log_x);
    if (!log_y) panel.figure.add_line("set yrange [0:*]");
    panel.figure.add_line("set key top right");
    if (!log_x) panel.figure.add_line("set autoscale xfix");

    std::vector<std::string> clauses;
    bool cuts_a_tail = false;
    for (const PointResult* result : panel.points) {
        Tally shown = result->tally;
        if (log_x && shown.histogram.front().steps == 0) {
            shown.finished -= shown.histogram.front().count;
            shown.histogram.erase(shown.histogram.begin());
        }
        const CoarseHistogram histogram = coarsen(shown, 120, 0.998);
        cuts_a_tail = cuts_a_tail || histogram.beyond > 0;
        const std::string data =
            panel.figure.add_data("centre share_per_step width", bar_rows(histogram, result->tally.trials(), log_x));
        // On a log axis, histeps would put the edges between the centres, and so lose the first bar.
        const std::string outline = log_x ? "($1 - $3 / 2):2 with steps " : "1:2 with histeps ";
        const std::string style = panel.points.size() == 1 ? "1:2:3 with boxes linetype 1 fillstyle solid 0.75 border"
                                                           : outline + line_style(clauses.size());
        clauses.push_back(fmt::format("{} using {} title {}", data, style, key_title(labels, *result)));
    }
    if (cuts_a_tail) panel.caption("the slowest trials, up to 0.2%, are not shown");
    panel.plot(clauses);
}

void draw_survival(Panel& panel) {
    const bool log_x = set_time_axis(panel);
    const Labels labels(panel.points, {});
    panel.set_texts(labels, "Steps", fmt::format("Share of trials not yet at {}", goal_in_words(panel.points)));
    panel.set_scale("y", panel.options.y_scale, true);
    panel.figure.add_line("set yrange [*:1]");
    panel.figure.add_line(log_x ? "set key bottom left" : "set key top right");

    const std::uint64_t end = last_time_of(std::ranges::max(panel.points, {}, last_time_of));
    std::vector<std::string> clauses;
    for (std::size_t index = 0; index < panel.points.size(); ++index) {
        const PointResult& result = *panel.points[index];
        const Survival rows = survival_of(result.tally, std::min(end, result.point.max_steps), panel.confidence);
        const std::string steps = panel.figure.add_data("steps share_with_larger_T", rows.steps);
        if (!rows.band.empty()) {
            clauses.push_back(fmt::format(
                "{} using 1:2:3 noautoscale with filledcurves linetype {} fillstyle transparent solid 0.25 noborder",
                panel.figure.add_data("steps ci_low ci_high", rows.band), index % most_lines + 1));
        }
        clauses.push_back(
            fmt::format("{} using 1:2 with steps {} title {}", steps, line_style(index), key_title(labels, result)));
    }
    clauses.push_back(panel.band_key());
    panel.plot(clauses);
}

}  // namespace ringmarch::detail
