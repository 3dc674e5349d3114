#include <fmt/format.h>

#include <algorithm>

#include "plots/clauses.hpp"

namespace ringmarch::detail {
namespace {

std::string edges_of(const Axis& axis, double value) {
    const auto index = static_cast<std::size_t>(std::ranges::lower_bound(axis.values, value) - axis.values.begin());
    return fmt::format("{} {}", axis.edges[index], axis.edges[index + 1]);
}

}  // namespace

Clauses draw_heatmap(Figure& figure, const Chart& chart) {
    const std::vector<Mark>& cells = chart.series.front().marks;
    std::string rows;
    for (const Mark& cell : cells) {
        rows += fmt::format("{} {} {} {} {} {}\n", cell.x, cell.y, edges_of(chart.x, cell.x), edges_of(chart.y, cell.y),
                            cell.shade, cell.unfinished);
    }
    const std::string data = figure.add_data("x y left right bottom top mean unfinished", rows);
    Clauses clauses;
    clauses.add(data + " using 1:2:3:4:5:6:7 with boxxyerror linecolor palette fillstyle solid 1 border");
    if (std::ranges::any_of(cells, &Mark::unfinished)) {
        const std::string marks = data + " using 1:($8 > 0 ? $2 : NaN) with points pointsize 0.6";
        clauses.add(marks + " pointtype 7 linecolor '#ffffff'");
        clauses.add(marks + " pointtype 6 linecolor '#000000'", "some trials unfinished");
    }
    return clauses;
}

Clauses draw_occupancy(Figure& figure, const Chart& chart) {
    std::string rows;
    for (const Mark& cell : chart.series.front().marks)
        rows += fmt::format("{} {} {} {}\n", cell.x, cell.y, edges_of(chart.x, cell.x), cell.shade);
    Clauses clauses;
    clauses.add(figure.add_data("t track left right occupancy", rows) +
                " using 1:2:3:4:($2 - 0.5):($2 + 0.5):5 with boxxyerror linecolor palette fillstyle solid 1 border");
    return clauses;
}

}  // namespace ringmarch::detail
