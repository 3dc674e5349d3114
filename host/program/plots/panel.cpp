#include "plots/panel.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace ringmarch::detail {
namespace {

void set_axis(Figure& figure, std::string_view side, const Axis& axis) {
    if (axis.is_log) figure.add_line(fmt::format("set logscale {}", side));
    figure.add_line(fmt::format("set format {} '{}'", side, axis.is_log ? "%g" : "%.10g"));
    if (axis.foot) figure.add_line(fmt::format("set {}range [{}:*]", side, *axis.foot));
    if (!axis.edges.empty()) set_range(figure, side, axis.edges);
    if (axis.is_whole && !axis.is_log && axis.values.back() - axis.values.front() < 8)
        figure.add_line(fmt::format("set {}tics 1", side));
}

Clauses draw(Figure& figure, Chart& chart) {
    const std::vector<double>& x = chart.x.values;
    const bool is_over_time = chart.kind == ChartKind::curves || chart.kind == ChartKind::occupancy;
    // In full, their labels would run into each other.
    if (is_over_time && !chart.x.is_log && x.back() >= 1e6 && x.front() < x.back() / 2)
        figure.add_line("set format x '%.4g'");
    switch (chart.kind) {
        case ChartKind::mean: return draw_means(figure, chart);
        case ChartKind::histogram: return draw_histograms(figure, chart);
        case ChartKind::survival: return draw_survival(figure, chart);
        case ChartKind::heatmap: return draw_heatmap(figure, chart);
        case ChartKind::curves: return draw_curves(figure, chart);
        case ChartKind::occupancy: return draw_occupancy(figure, chart);
        case ChartKind::automatic: break;
    }
    return {};
}

}  // namespace

void add_panel(Figure& figure, Chart chart) {
    figure.add_line("set title " + as_text(chart.title));
    figure.add_line("set ylabel " + as_text(chart.y.label));
    set_axis(figure, "x", chart.x);
    set_axis(figure, "y", chart.y);
    if (!chart.colour.label.empty()) {
        set_axis(figure, "cb", chart.colour);
        if (chart.colour.values.front() < chart.colour.values.back()) set_range(figure, "cb", chart.colour.values);
        figure.add_line(fmt::format("set cblabel {}{}", chart.kind == ChartKind::heatmap ? "offset 1 " : "",
                                    as_text(chart.colour.label)));
    }
    Clauses clauses = draw(figure, chart);
    if (!chart.band_label.empty())
        clauses.push_back("keyentry with boxes linetype 8 fillstyle solid 0.4 noborder title " +
                          as_text(chart.band_label));
    const auto has_rings = [](const Series& line) { return std::ranges::any_of(line.marks, &Mark::unfinished); };
    if (chart.kind == ChartKind::mean && std::ranges::any_of(chart.series, has_rings))
        clauses.emplace_back(
            "keyentry with points linetype 7 pointtype 6 pointsize 1.1 title 'some trials unfinished'");

    // Under the axis, since a picture travels alone.
    std::string x_label = chart.x.label;
    for (const Note& note : chart.notes) {
        x_label += fmt::format("\n({})", note.caption);
        if (!note.warning.empty()) figure.warn_once(note.warning);
    }
    figure.add_line("set xlabel " + as_text(x_label));
    figure.add_line(fmt::format("plot {}", fmt::join(clauses, ", \\\n     ")));
    figure.add_line(
        "unset logscale; set autoscale; set xtics autofreq; set ytics autofreq; unset label; set bmargin; set rmargin; "
        "set key inside vertical height 0\n");
    figure.end_panel();
}

std::string line_style(std::size_t index) {
    constexpr std::array<const char*, line_styles / most_lines> dashes{"solid", "(10,6)", "(2,5)", "(12,5,2,5)"};
    return fmt::format("linetype {} dashtype {} linewidth 1.6", index % most_lines + 1,
                       dashes[(index + index / most_lines) % dashes.size()]);
}

std::string band_clause(std::string_view data, std::string_view columns, std::size_t index) {
    return fmt::format("{} using {} with filledcurves linetype {} fillstyle transparent solid 0.25 noborder", data,
                       columns, index % most_lines + 1);
}

std::string lower_edge(const Chart& chart) {
    return chart.y.foot ? fmt::format("($3 <= 0 ? {} : $3)", *chart.y.foot) : "3";
}

void set_range(Figure& figure, std::string_view side, const std::vector<double>& ascending) {
    figure.add_line(fmt::format("set {}range [{}:{}]", side, ascending.front(), ascending.back()));
}

}  // namespace ringmarch::detail
