#pragma once

/// Charts as gnuplot commands. The library says what they show; this decides ranges, styles and the place of the key.

#include "figures/chart.hpp"
#include "plots/figure.hpp"

namespace ringmarch::detail {

/// Adds the chart as the figure's next panel, and tells the user its warnings.
void add_panel(Figure& figure, Chart chart);

/// The clauses of a `plot` command.
using Clauses = std::vector<std::string>;

// Each sets what its kind needs, and may add a note.
Clauses draw_means(Figure& figure, Chart& chart);
Clauses draw_curves(Figure& figure, const Chart& chart);
Clauses draw_histograms(Figure& figure, const Chart& chart);
Clauses draw_survival(Figure& figure, const Chart& chart);
Clauses draw_heatmap(Figure& figure, const Chart& chart);
Clauses draw_occupancy(Figure& figure, const Chart& chart);

inline constexpr std::size_t line_styles = 4 * most_lines;
inline constexpr std::string_view dotted_line = "linespoints pointtype 7 pointsize 0.5";

/// The colour and dashes of the line at `index`.
std::string line_style(std::size_t index);
/// The clause for that line's band, from these `columns`.
std::string band_clause(std::string_view data, std::string_view columns, std::size_t index);
/// The column of a band's lower edge, which is the third. gnuplot would drop a band that reaches 0 on a log axis.
std::string lower_edge(const Chart& chart);

void set_range(Figure& figure, std::string_view side, const std::vector<double>& ascending);

}  // namespace ringmarch::detail
