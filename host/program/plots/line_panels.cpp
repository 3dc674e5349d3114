// Means with their intervals: of T, or of an observable.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "plots/clauses.hpp"

namespace ringmarch::detail {
namespace {

/// gnuplot reads all earlier blocks of data for each use of one, so more lines than this share theirs.
constexpr std::size_t most_blocks = 64;
constexpr std::size_t most_dots = 12;

/// Lines that are drawn by one clause.
using Bundle = std::vector<const Series*>;

bool is_arrow(const Mark& mark) { return !std::isnan(mark.tip); }
bool has_only_arrows(const Series& line) { return std::ranges::all_of(line.marks, is_arrow); }

std::vector<Bundle> bundles_of(const Chart& chart) {
    std::map<std::pair<std::size_t, bool>, Bundle> by_style;
    for (const Series& line : chart.series) {
        if (has_only_arrows(line)) continue;
        const std::size_t place = &line - chart.series.data();
        const std::size_t kin = chart.series.size() <= most_blocks ? place : line.style % (4 * most_named_lines);
        by_style[{kin, line.marks.size() == 1}].push_back(&line);
    }
    std::vector<Bundle> bundles;
    bundles.reserve(by_style.size());
    for (auto& [style, bundle] : by_style) bundles.push_back(std::move(bundle));
    return bundles;
}

std::string data_of(Figure& figure, const Chart& chart, const Bundle& bundle) {
    const bool is_of_times = chart.kind == ChartKind::mean;
    const bool is_shaded = !chart.colour.label.empty();
    std::string rows;
    for (const Series* line : bundle) {
        if (!rows.empty()) rows += "\n";
        for (const Mark& mark : line->marks) {
            if (is_arrow(mark)) {
                rows += "\n";  // It breaks the line.
                continue;
            }
            rows += fmt::format("{} {} {} {}", mark.x, mark.y, mark.low, mark.high);
            if (is_of_times) rows += fmt::format(" {} {}", mark.unfinished, mark.bound);
            rows += is_shaded ? fmt::format(" {}\n", line->shade) : "\n";
        }
    }
    return figure.add_data(
        fmt::format("{} mean ci_low ci_high{}{}", is_of_times ? "x" : chart.x.name,
                    is_of_times ? " unfinished bound" : "", is_shaded ? " " + chart.colour.name : ""),
        rows);
}

/// The third column. gnuplot would drop a band that reaches 0 on a log axis.
std::string lower_edge(const Chart& chart) {
    return chart.y.foot ? fmt::format("($3 <= 0 ? {} : $3)", *chart.y.foot) : "3";
}

bool has_rings(const Series* line) { return std::ranges::any_of(line->marks, &Mark::unfinished); }

void add_arrows(Clauses& clauses, Figure& figure, const Chart& chart, const Series& line) {
    std::string rows;
    for (const Mark& mark : line.marks) {
        if (is_arrow(mark)) rows += fmt::format("{} {} {}\n", mark.x, mark.low, mark.tip);
    }
    if (rows.empty()) return;
    clauses.add(fmt::format("{} using 1:2:(0):($3 - $2) with vectors head size character 0.8, 25 fixed filled "
                            "linewidth 1.6 linecolor {}",
                            figure.add_data("x lower_limit tip", rows), colour_of(line)),
                has_only_arrows(line) ? title_of(chart, line) : "");
}

void add_bundle(Clauses& clauses, Figure& figure, const Chart& chart, const Bundle& bundle) {
    const Series& first = *bundle.front();
    const std::string data = data_of(figure, chart, bundle);
    // gnuplot can take the colours of lines from a column, but not those of bands.
    const bool has_many_colours = bundle.size() > 1 && !std::isnan(first.shade);
    const std::string colour = has_many_colours ? "palette" : colour_of(first);
    const std::string shades = has_many_colours ? (chart.kind == ChartKind::mean ? ":7" : ":5") : "";
    const std::string title = title_of(chart, first);
    if (first.marks.size() == 1) {
        clauses.add(fmt::format("{} using 1:2:{}:4{} with yerrorbars {} linecolor {}", data, lower_edge(chart), shades,
                                dots_of(first.style), colour),
                    title);
    } else {
        clauses.add_band(fmt::format("{} using 1:{}:4 {}", data, lower_edge(chart),
                                     band_style(chart, has_many_colours ? "8" : colour)));
        const bool has_dots = first.marks.size() <= most_dots && chart.series.size() <= 2 * most_named_lines;
        clauses.add(fmt::format("{} using 1:2{} with {} {} linecolor {}", data, shades,
                                has_dots ? "linespoints " + dots_of(first.style) : "lines",
                                dashes_of(chart, first.style), colour),
                    title);
    }
    if (std::ranges::any_of(bundle, has_rings))
        clauses.add(data + " using 1:($5 > 0 ? $2 : NaN) with points pointtype 6 pointsize 1.1 linecolor 7");
    if (chart.shows_bound) {
        clauses.add(fmt::format("{} using 1:6 with lines linecolor 2 {}", data, dashes_of(chart, 1)),
                    "the paper's upper bound");
    }
}

}  // namespace

Clauses draw_lines(Figure& figure, const Chart& chart) {
    Clauses clauses;
    for (const Bundle& bundle : bundles_of(chart)) add_bundle(clauses, figure, chart, bundle);
    for (const Series& line : chart.series) add_arrows(clauses, figure, chart, line);
    return clauses;
}

}  // namespace ringmarch::detail
