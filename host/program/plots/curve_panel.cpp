#include <fmt/format.h>

#include <algorithm>

#include "plots/panel.hpp"

namespace ringmarch::detail {
namespace {

/// The top of a linear axis. It is just above 1 for a share, so that one that has reached 1 does not hide in the frame.
double top_of(const std::vector<Series>& curves) {
    double highest = 0;
    for (const Series& curve : curves) {
        for (const Mark& mark : curve.marks) highest = std::fmax(highest, mark.high);
    }
    return highest == 0 || (highest > 0.8 && highest <= 1) ? 1.02 : 1.05 * highest;
}

/// The corner that the fewest readings come near.
std::string_view free_corner(const std::vector<Series>& curves, double top) {
    constexpr std::array<std::string_view, 4> corners{"bottom right", "top right", "top left", "bottom left"};
    std::array<int, corners.size()> crowding{};
    for (const Series& curve : curves) {
        for (std::size_t index = 0; index < curve.marks.size(); ++index) {
            const double along = (static_cast<double>(index) + 0.5) / static_cast<double>(curve.marks.size());
            const double up = std::fmax(curve.marks[index].y, 0) / top;
            if (std::abs(along - 0.5) > 0.05 && std::abs(up - 0.5) > 0.2)
                ++crowding.at(along > 0.5 ? (up > 0.5 ? 1 : 0) : (up > 0.5 ? 2 : 3));
        }
    }
    return corners.at(std::ranges::min_element(crowding) - crowding.begin());
}

std::string rows_of(const Series& curve) {
    std::string rows;
    for (const Mark& mark : curve.marks) {
        rows += fmt::format("{} {} {} {}{}\n", mark.x, mark.y, mark.low, mark.high,
                            std::isnan(mark.shade) ? "" : fmt::format(" {}", mark.shade));
    }
    return rows;
}

Clauses named_curves(Figure& figure, const Chart& chart) {
    const std::size_t steps = chart.x.values.size();
    Clauses clauses;
    for (std::size_t index = 0; index < chart.series.size(); ++index) {
        const std::string data = figure.add_data("t mean ci_low ci_high", rows_of(chart.series[index]));
        clauses.push_back(steps == 1 ? fmt::format("{} using 1:2:{}:4 with yerrorbars pointtype 0 linetype {}", data,
                                                   lower_edge(chart), index % most_lines + 1)
                                     : band_clause(data, fmt::format("1:{}:4", lower_edge(chart)), index));
        clauses.push_back(fmt::format("{} using 1:2 with {} {} title {}", data, steps > 12 ? "lines" : dotted_line,
                                      line_style(index), as_text(chart.series[index].label)));
    }
    return clauses;
}

/// All from one block of data. gnuplot can colour its lines one by one, but not its bands.
Clauses shaded_curves(Figure& figure, const Chart& chart) {
    const std::size_t steps = chart.x.values.size();
    std::string rows;
    for (const Series& curve : chart.series) rows += (rows.empty() ? "" : "\n") + rows_of(curve);
    const std::string data = figure.add_data("t mean ci_low ci_high " + chart.colour.name, rows);
    return {steps == 1 ? fmt::format("{} using 1:2:{}:4:5 with yerrorbars pointtype 0 linecolor palette", data,
                                     lower_edge(chart))
                       : fmt::format("{} using 1:{}:4 with filledcurves linetype 8 fillstyle solid 0.4 noborder", data,
                                     lower_edge(chart)),
            fmt::format("{} using 1:2:5 with {} linecolor palette", data, steps > 1 ? "lines" : dotted_line)};
}

}  // namespace

Clauses draw_curves(Figure& figure, const Chart& chart) {
    const double top = top_of(chart.series);
    if (!chart.y.is_log) set_range(figure, "y", {0, top});
    set_range(figure, "x", chart.x.values.size() == 1 ? cell_edges(chart.x) : chart.x.values);
    const bool is_shaded = !chart.colour.label.empty();
    const bool long_key = !is_shaded && chart.series.size() > 5;
    figure.add_line(fmt::format("set key {}", long_key ? "outside right top" : free_corner(chart.series, top)));
    return is_shaded ? shaded_curves(figure, chart) : named_curves(figure, chart);
}

}  // namespace ringmarch::detail
