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

    std::vector<std::string> clauses;
    for (const PointResult* result : panel.points) {
        const Tally& tally = result->tally;
        const auto trials = static_cast<double>(tally.trials());
        std::string rows = tally.histogram.front().steps > 0 ? "0 1\n" : "";
        std::uint64_t left = tally.trials();
        double shown = 2;
        for (const Bin& bin : tally.histogram) {
            left -= bin.count;
            // Finer drops than this do not show, and would make a vector picture huge.
            const double share = static_cast<double>(left) / trials;
            if (share > 0.995 * shown && &bin != &tally.histogram.back()) continue;
            shown = share;
            rows += fmt::format("{} {}\n", tally.highest_in(bin),
                                left > 0 ? share : static_cast<double>(bin.count) / trials);
        }
        const std::string data = panel.figure.add_data("steps share_with_larger_T", rows);
        clauses.push_back(fmt::format("{} using 1:2 with steps {} title {}", data, line_style(clauses.size()),
                                      key_title(labels, *result)));
    }
    panel.plot(clauses);
}

}  // namespace ringmarch::detail
