#include <fmt/format.h>

#include <algorithm>

#include "plots/panel.hpp"

namespace ringmarch::detail {
namespace {

/// Long round times would overlap if written out. Times that all lie close together need every digit.
void shorten_long_times(Figure& figure, const Chart& chart) {
    const auto is_long = [](const Series& law) { return law.last_time > std::max(1e7, 2 * law.first_time); };
    if (!chart.x.is_log && std::ranges::any_of(chart.series, is_long))
        figure.add_line("set format x '%.3g'; set rmargin 5");
}

}  // namespace

Clauses draw_histograms(Figure& figure, const Chart& chart) {
    const bool log_x = chart.x.is_log;
    shorten_long_times(figure, chart);
    if (!chart.y.is_log) figure.add_line("set yrange [0:*]");
    figure.add_line("set key top right");
    if (!log_x) figure.add_line("set autoscale xfix");
    Clauses clauses;
    for (const Series& bars : chart.series) {
        std::string rows;
        for (std::size_t bar = 0; bar < bars.marks.size(); ++bar)
            rows +=
                fmt::format("{} {} {}\n", bars.marks[bar].x, bars.marks[bar].y, bars.edges[bar + 1] - bars.edges[bar]);
        // On a log axis, histeps would put the edges between the centres, and so lose the first bar. There a last bar
        // of no width ends the outline.
        if (log_x) rows += fmt::format("{} {} 0\n", bars.edges.back(), bars.marks.back().y);
        const std::string outline = log_x ? "($1 - $3 / 2):2 with steps " : "1:2 with histeps ";
        const std::string style = chart.series.size() == 1 ? "1:2:3 with boxes linetype 1 fillstyle solid 0.75 border"
                                                           : outline + line_style(clauses.size());
        clauses.push_back(fmt::format("{} using {} title {}", figure.add_data("centre share_per_step width", rows),
                                      style, as_text(bars.label)));
    }
    return clauses;
}

Clauses draw_survival(Figure& figure, const Chart& chart) {
    shorten_long_times(figure, chart);
    figure.add_line("set yrange [*:1]");
    figure.add_line(chart.x.is_log ? "set key bottom left" : "set key top right");
    Clauses clauses;
    for (std::size_t index = 0; index < chart.series.size(); ++index) {
        const Series& curve = chart.series[index];
        std::string treads;
        for (const Mark& mark : curve.marks) treads += fmt::format("{} {}\n", mark.x, mark.y);
        const std::string data = figure.add_data("steps share_with_larger_T", treads);
        std::string band;
        for (const Mark& mark : curve.band) band += fmt::format("{} {} {}\n", mark.x, mark.low, mark.high);
        if (!band.empty())
            clauses.push_back(band_clause(figure.add_data("steps ci_low ci_high", band), "1:2:3 noautoscale", index));
        clauses.push_back(
            fmt::format("{} using 1:2 with steps {} title {}", data, line_style(index), as_text(curve.label)));
    }
    return clauses;
}

}  // namespace ringmarch::detail
