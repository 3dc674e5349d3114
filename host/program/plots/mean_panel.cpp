#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "plots/panels.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

struct Line {
    std::string label;
    Selection points;
};

double mean_of(const PointResult* result) { return result->summary.mean.value_or(0); }
bool has_unfinished(const PointResult* result) { return result->tally.finished < result->tally.trials(); }

std::vector<Line> lines_of(const Selection& points, const Labels& labels, const Parameter& x) {
    std::vector<Line> lines;
    std::map<std::string, std::size_t> places;
    for (const PointResult* result : points) {
        const auto [place, is_new] = places.emplace(labels.of(result->point), lines.size());
        if (is_new) lines.push_back({place->first, {}});
        lines[place->second].points.push_back(result);
    }
    for (Line& line : lines) {
        std::ranges::sort(line.points, {}, [&](const PointResult* result) { return x.value(result->point); });
    }
    return lines;
}

std::string rows_of(const Line& line, const Parameter& x) {
    std::string rows;
    for (const PointResult* result : line.points) {
        const double mean = mean_of(result);
        rows += fmt::format("{} {} {} {} {} {}\n", x.value(result->point).value_or(0), mean,
                            result->summary.ci_low.value_or(mean), result->summary.ci_high.value_or(mean),
                            result->tally.trials() - result->tally.finished, paper_bound(result->point).value_or(NAN));
    }
    return rows;
}

/// A bound far above the means would only flatten them.
bool bound_is_near(const Selection& points, double highest_mean) {
    return std::ranges::all_of(points, [&](const PointResult* result) {
        return paper_bound(result->point).value_or(INFINITY) <= 8 * highest_mean;
    });
}

/// Returns the column of lower edges that end at the foot of a log axis.
std::string clip_bands(Panel& panel) {
    double least = INFINITY;
    std::size_t clipped = 0;
    for (const PointResult* result : panel.points) {
        const double low = result->summary.ci_low.value_or(mean_of(result));
        least = std::min(least, low > 0 ? low : mean_of(result));
        if (low <= 0) ++clipped;
    }
    if (clipped == 0) return "3";
    const double foot = panel.set_log_foot(least);
    panel.note(fmt::format("band clipped where it reaches 0, at {} point{}", clipped, clipped == 1 ? "" : "s"));
    return fmt::format("($3 > 0 ? $3 : {})", foot);
}

/// In a place that the curves leave free.
std::string_view key_place(const Selection& points, const std::vector<Line>& lines, double foot, double highest) {
    const auto fills_top = [&](std::size_t quarter) {
        return std::ranges::any_of(lines, [&](const Line& line) {
            return mean_of(line.points[(line.points.size() - 1) * quarter / 4]) - foot > 0.6 * (highest - foot);
        });
    };
    if (!fills_top(4) && !fills_top(3)) return "top right";
    if (fills_top(0) && !fills_top(1) && !fills_top(2)) return "top center";
    return fills_top(0) || fills_top(1) || points.size() < 4 ? "bottom right" : "top left";
}

/// Lines of one style share a block of data.
std::vector<std::string> clauses_of(Panel& panel, const std::vector<Line>& lines, const Parameter& x,
                                    const std::string& lower_edge, double highest_mean) {
    std::vector<std::string> clauses;
    for (std::size_t index = 0; index < std::min(lines.size(), line_styles); ++index) {
        const Line& line = lines[index];
        std::string rows;
        bool rings_some = false;
        for (std::size_t alike = index; alike < lines.size(); alike += line_styles) {
            rows += (rows.empty() ? "" : "\n") + rows_of(lines[alike], x);
            rings_some = rings_some || std::ranges::any_of(lines[alike].points, has_unfinished);
        }
        const std::string data = panel.figure.add_data("x mean ci_low ci_high unfinished bound", rows);
        const std::string title = line.label.empty() ? "mean" : line.label;
        const std::size_t colour = index % most_lines + 1;
        clauses.push_back(
            fmt::format("{} using 1:{}:4 with filledcurves linetype {} fillstyle transparent solid 0.25 noborder", data,
                        lower_edge, colour));
        clauses.push_back(fmt::format("{} using 1:2 with {} {} title {}", data,
                                      line.points.size() > 12 ? "lines" : "linespoints pointtype 7 pointsize 0.5",
                                      line_style(index), as_text(lines.size() <= line_styles ? title : "")));
        if (rings_some) {
            clauses.push_back(fmt::format(
                "{} using 1:($5 > 0 ? $2 : NaN) with points linetype {} pointtype 6 pointsize 1.1", data, colour));
        }
        if (lines.size() == 1 && bound_is_near(line.points, highest_mean)) {
            clauses.push_back(fmt::format("{} using 1:6 with lines {} title {}", data, line_style(1),
                                          as_text("the paper's upper bound")));
        }
    }
    return clauses;
}

}  // namespace

void draw_means(Panel& panel, const Parameter& x) {
    // By default, only an axis without a 0 is logarithmic.
    if (panel.options.x_scale == Scale::log)
        panel.leave_out([&](const PointResult* result) { return x.value(result->point) == 0; }, off_log_axis);
    if (panel.options.y_scale == Scale::log)
        panel.leave_out([](const PointResult* result) { return mean_of(result) == 0; },
                        "a mean of 0 is off the log axis");
    const Labels labels(panel.points, {&x});
    const std::vector<Line> lines = lines_of(panel.points, labels, x);
    const std::vector<double> values = values_of(x, panel.points);
    const auto [lowest, highest] = std::ranges::minmax(panel.points, {}, mean_of);

    panel.set_texts(labels, x.in_words, fmt::format("Mean steps to {}", goal_in_words(panel.points)));
    const bool log_x = panel.set_scale("x", panel.options.x_scale, wants_log_scale(values));
    const bool spans_decades = mean_of(lowest) > 0 && mean_of(highest) > (log_x ? 10 : 100) * mean_of(lowest);
    const bool falls = mean_of(lines.front().points.front()) > mean_of(lines.front().points.back());
    const bool log_y = panel.set_scale("y", panel.options.y_scale, spans_decades && (log_x || falls));
    // From 0, a fine sweep would be a flat line.
    const bool close_up = mean_of(lowest) < mean_of(highest) && mean_of(highest) < 1.1 * mean_of(lowest);
    if (!log_y && !close_up) panel.figure.add_line("set yrange [0:*]");
    const std::string lower_edge = log_y ? clip_bands(panel) : "3";
    if (x.whole && !log_x && values.back() - values.front() < 8) panel.figure.add_line("set xtics 1");
    if (values.size() == 1) {
        const std::vector<double> edges = cell_edges(values, log_x);
        panel.figure.add_line(fmt::format("set xrange [{}:{}]", edges.front(), edges.back()));
    }
    const bool names_lines = lines.size() <= line_styles;
    if (!names_lines)
        panel.note(fmt::format("{} lines are too many to name", lines.size()), "; pick some with --where");
    const std::string_view place = key_place(panel.points, lines, close_up ? mean_of(lowest) : 0, mean_of(highest));
    panel.figure.add_line(
        fmt::format("set key {}", names_lines && lines.size() > most_lines ? "outside right top" : place));

    std::vector<std::string> clauses = clauses_of(panel, lines, x, lower_edge, mean_of(highest));
    const bool controlled = std::ranges::all_of(
        panel.points, [](const PointResult* result) { return result->summary.estimator == Estimator::controlled; });
    clauses.push_back(panel.band_key(controlled ? ", controlled" : ""));
    if (std::ranges::any_of(panel.points, has_unfinished)) {
        clauses.emplace_back(
            "keyentry with points linetype 7 pointtype 6 pointsize 1.1 title 'some trials unfinished'");
    }
    panel.plot(clauses);
}

}  // namespace ringmarch::detail
