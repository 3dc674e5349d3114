// Fitted curves with their bands, their points, and the places where they turn or cross.

#include <fmt/format.h>

#include "plots/clauses.hpp"

namespace ringmarch::detail {
namespace {

std::string block_of(Figure& figure, std::string_view columns, const std::vector<Mark>& marks) {
    std::string rows;
    for (const Mark& mark : marks) rows += fmt::format("{} {} {} {}\n", mark.x, mark.y, mark.low, mark.high);
    return figure.add_data(columns, rows);
}

void add_dots(Clauses& clauses, Figure& figure, const Series& series, const std::string& title) {
    constexpr std::size_t most_full_dots = 60;
    const std::string data = block_of(figure, "x y ci_low ci_high", series.dots);
    const bool has_bars = !std::isnan(series.dots.front().low);
    const double size = series.dots.size() > 5 * most_full_dots ? 0.3 : 0.6;
    clauses.add(fmt::format("{} using 1:2{} {} linecolor {}", data, has_bars ? ":3:4 with yerrorbars" : " with points",
                            dots_of(series.style, series.dots.size() > most_full_dots ? size : 0.8), colour_of(series)),
                title);
}

}  // namespace

Clauses draw_fit(Figure& figure, const Chart& chart) {
    Clauses clauses;
    if (chart.level) clauses.add(fmt::format("{} with lines linecolor 8", *chart.level));
    std::vector<Mark> places;
    for (const Series& series : chart.series) {
        places.insert(places.end(), series.places.begin(), series.places.end());
        if (!series.dots.empty())
            add_dots(clauses, figure, series, series.marks.empty() ? title_of(chart, series) : "");
        if (series.marks.empty()) continue;
        const std::string data = block_of(figure, "x y band_low band_high", series.marks);
        clauses.add_band(fmt::format("{} using 1:3:4 {}", data, band_style(chart, colour_of(series))));
        clauses.add(fmt::format("{} using 1:2 with lines {} linecolor {}", data, dashes_of(chart, series.style),
                                colour_of(series)),
                    title_of(chart, series));
    }
    if (!places.empty()) {
        clauses.add(block_of(figure, "x y x_low x_high", places) +
                        " using 1:2:3:4 with xerrorbars pointtype 12 pointsize 1.2 linecolor 7",
                    chart.places_label);
    }
    return clauses;
}

}  // namespace ringmarch::detail
