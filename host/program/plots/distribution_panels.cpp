#include <fmt/format.h>

#include "plots/clauses.hpp"

namespace ringmarch::detail {

Clauses draw_histograms(Figure& figure, const Chart& chart) {
    const bool log_x = chart.x.is_log;
    Clauses clauses;
    for (const Series& bars : chart.series) {
        std::string rows;
        for (std::size_t bar = 0; bar < bars.marks.size(); ++bar)
            rows +=
                fmt::format("{} {} {}\n", bars.marks[bar].x, bars.marks[bar].y, bars.edges[bar + 1] - bars.edges[bar]);
        // On a log axis, histeps would put the edges between the centres, and so lose the first bar. There a last bar
        // of no width ends the outline.
        if (log_x) rows += fmt::format("{} {} 0\n", bars.edges.back(), bars.marks.back().y);
        const std::string outline =
            fmt::format("{} {} linecolor {}", log_x ? "($1 - $3 / 2):2 with steps" : "1:2 with histeps",
                        dashes_of(chart, bars.style), colour_of(bars));
        clauses.add(
            fmt::format("{} using {}", figure.add_data("centre share_per_step width", rows),
                        chart.series.size() == 1 ? "1:2:3 with boxes linetype 1 fillstyle solid 0.75 border" : outline),
            title_of(chart, bars));
    }
    return clauses;
}

Clauses draw_survival(Figure& figure, const Chart& chart) {
    Clauses clauses;
    for (const Series& curve : chart.series) {
        std::string treads;
        for (const Mark& mark : curve.marks) treads += fmt::format("{} {}\n", mark.x, mark.y);
        clauses.add(
            fmt::format("{} using 1:2 with steps {} linecolor {}", figure.add_data("steps share_with_larger_T", treads),
                        dashes_of(chart, curve.style), colour_of(curve)),
            title_of(chart, curve));
        std::string band;
        for (const Mark& mark : curve.band) band += fmt::format("{} {} {}\n", mark.x, mark.low, mark.high);
        if (band.empty()) continue;
        clauses.add_band(fmt::format("{} using 1:2:3 {}", figure.add_data("steps ci_low ci_high", band),
                                     band_style(chart, colour_of(curve))));
    }
    return clauses;
}

}  // namespace ringmarch::detail
