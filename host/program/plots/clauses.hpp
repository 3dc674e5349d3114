#pragma once

/// The series of a chart as the clauses of gnuplot's `plot`.

#include <string>
#include <vector>

#include "figures/chart.hpp"
#include "plots/figure.hpp"

namespace ringmarch::detail {

class Clauses {
  public:
    /// With an entry in the key, unless the title is empty.
    void add(std::string clause, const std::string& title = "");
    /// Under all that `add` gives.
    void add_band(std::string clause) { bands_.push_back(std::move(clause)); }

    [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }
    [[nodiscard]] std::string plot_command() const;

  private:
    std::vector<std::string> bands_;
    std::vector<std::string> clauses_;
    std::vector<std::string> titles_;
};

Clauses draw_lines(Figure& figure, const Chart& chart);
Clauses draw_fit(Figure& figure, const Chart& chart);
Clauses draw_histograms(Figure& figure, const Chart& chart);
Clauses draw_survival(Figure& figure, const Chart& chart);
Clauses draw_heatmap(Figure& figure, const Chart& chart);
Clauses draw_occupancy(Figure& figure, const Chart& chart);

/// What follows `linecolor` or `fillcolor` for the series.
std::string colour_of(const Series& series);
/// Six of each differ, so that lines can be told apart in grey.
std::string dashes_of(const Chart& chart, std::size_t style);
std::string dots_of(std::size_t style, double scale = 1);
/// What follows the columns in the clause of a band.
std::string band_style(const Chart& chart, std::string_view colour);
/// Empty unless the key names the series.
inline std::string title_of(const Chart& chart, const Series& series) { return chart.names_series ? series.label : ""; }

}  // namespace ringmarch::detail
