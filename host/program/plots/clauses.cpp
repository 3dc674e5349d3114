#include "plots/clauses.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

namespace ringmarch::detail {

void Clauses::add(std::string clause, const std::string& title) {
    if (!title.empty()) clause += " title " + as_text(titles_.emplace_back(title));
    clauses_.push_back(std::move(clause));
}

std::string Clauses::plot_command() const {
    std::vector<std::string> all = bands_;
    all.insert(all.end(), clauses_.begin(), clauses_.end());
    return fmt::format("plot {}", fmt::join(all, ", \\\n     "));
}

std::string colour_of(const Series& series) {
    constexpr std::size_t colours = 8;
    return std::isnan(series.shade) ? std::to_string(series.style % colours + 1)
                                    : fmt::format("palette cb {}", series.shade);
}

std::string dashes_of(const Chart& chart, std::size_t style) {
    constexpr std::array<const char*, most_named_lines> dashes{"solid",      "(14,7)", "(4,6)",
                                                               "(18,6,4,6)", "(30,8)", "(14,6,4,6,4,6)"};
    const double width = chart.series.size() > 2 * most_named_lines ? 1.1 : 1.6;
    return fmt::format("dashtype {} linewidth {}", dashes.at(style % dashes.size()), width);
}

std::string dots_of(std::size_t style, double scale) {
    constexpr std::array<std::pair<int, double>, most_named_lines> dots{
        {{7, 0.5}, {5, 0.45}, {9, 0.65}, {13, 0.6}, {11, 0.65}, {2, 0.6}}};
    const auto [type, size] = dots.at(style % dots.size());
    return fmt::format("pointtype {} pointsize {:.3g}", type, scale * size);
}

std::string band_style(const Chart& chart, std::string_view colour) {
    // Many bands lie over each other, and would hide the lines.
    const double ink = chart.series.size() > most_named_lines ? 0.09 : 0.22;
    return fmt::format("with filledcurves linecolor {} fillstyle transparent solid {} noborder", colour, ink);
}

}  // namespace ringmarch::detail
