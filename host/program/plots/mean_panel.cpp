#include <fmt/format.h>

#include <algorithm>

#include "plots/panel.hpp"

namespace ringmarch::detail {
namespace {

/// In a place that the curves leave free.
std::string_view key_place(const std::vector<Series>& lines, double foot, double highest) {
    const auto fills_top = [&](std::size_t quarter) {
        return std::ranges::any_of(lines, [&](const Series& line) {
            return line.marks[(line.marks.size() - 1) * quarter / 4].y - foot > 0.6 * (highest - foot);
        });
    };
    std::size_t marks = 0;
    for (const Series& line : lines) marks += line.marks.size();
    if (!fills_top(4) && !fills_top(3)) return "top right";
    if (fills_top(0) && !fills_top(1) && !fills_top(2)) return "top center";
    return fills_top(0) || fills_top(1) || marks < 4 ? "bottom right" : "top left";
}

/// Lines of one style share a block of data.
Clauses clauses_of(Figure& figure, const Chart& chart) {
    const std::vector<Series>& lines = chart.series;
    Clauses clauses;
    for (std::size_t index = 0; index < std::min(lines.size(), line_styles); ++index) {
        std::string rows;
        bool rings_some = false;
        for (std::size_t alike = index; alike < lines.size(); alike += line_styles) {
            if (!rows.empty()) rows += "\n";
            for (const Mark& mark : lines[alike].marks) {
                rows += fmt::format("{} {} {} {} {} {}\n", mark.x, mark.y, mark.low, mark.high, mark.unfinished,
                                    mark.bound);
                rings_some = rings_some || mark.unfinished > 0;
            }
        }
        const std::string data = figure.add_data("x mean ci_low ci_high unfinished bound", rows);
        clauses.push_back(band_clause(data, fmt::format("1:{}:4", lower_edge(chart)), index));
        clauses.push_back(fmt::format("{} using 1:2 with {} {} title {}", data,
                                      lines[index].marks.size() > 12 ? "lines" : dotted_line, line_style(index),
                                      as_text(lines.size() <= line_styles ? lines[index].label : "")));
        if (rings_some) {
            clauses.push_back(
                fmt::format("{} using 1:($5 > 0 ? $2 : NaN) with points linetype {} pointtype 6 pointsize 1.1", data,
                            index % most_lines + 1));
        }
        if (chart.shows_bound) {
            clauses.push_back(fmt::format("{} using 1:6 with lines {} title {}", data, line_style(1),
                                          as_text("the paper's upper bound")));
        }
    }
    return clauses;
}

}  // namespace

Clauses draw_means(Figure& figure, Chart& chart) {
    const double lowest = chart.y.values.front();
    const double highest = chart.y.values.back();
    // From 0, a fine sweep would be a flat line.
    const bool close_up = lowest < highest && highest < 1.1 * lowest;
    if (!chart.y.is_log && !close_up) figure.add_line("set yrange [0:*]");
    if (chart.x.values.size() == 1) set_range(figure, "x", cell_edges(chart.x));
    const std::size_t lines = chart.series.size();
    if (lines > line_styles) {
        const std::string words = fmt::format("{} lines are too many to name", lines);
        chart.notes.push_back({words, words + "; pick some with --where"});
    }
    const bool long_key = lines > most_lines && lines <= line_styles;
    figure.add_line(fmt::format(
        "set key {}", long_key ? "outside right top" : key_place(chart.series, close_up ? lowest : 0, highest)));
    return clauses_of(figure, chart);
}

}  // namespace ringmarch::detail
