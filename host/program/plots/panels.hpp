#pragma once

/// The kinds of plot. Each adds one panel to a figure, from points that each have a finished trial.

#include "plots/figure.hpp"
#include "plots/parameters.hpp"

namespace ringmarch::detail {

enum class PlotKind : std::uint8_t { automatic, mean, histogram, survival, heatmap };
enum class Scale : std::uint8_t { automatic, linear, log };

struct PanelOptions {
    PlotKind kind = PlotKind::automatic;
    const Parameter* x = nullptr;  ///< By default the one with the most values.
    Scale x_scale = Scale::automatic;
    Scale y_scale = Scale::automatic;
    std::optional<std::string> title;  ///< By default what the points share.
    std::string title_prefix;
    std::vector<std::pair<const Parameter*, std::vector<double>>> only;  ///< Keeps the points with these values.
};

/// Selects the points and picks the kind. Throws `InputError` if there is nothing of that kind to draw.
void add_panel(Figure& figure, const Results& results, const PanelOptions& options);

struct Panel {
    Figure& figure;
    const Selection& points;
    const PanelOptions& options;
    double confidence;

    void set_texts(const Labels& labels, std::string_view x_label, std::string_view y_label) const;
    /// Returns whether the axis is logarithmic.
    bool set_scale(std::string_view axis, Scale scale, bool log_by_default) const;
    void plot(const std::vector<std::string>& clauses) const;
};

inline constexpr std::size_t most_lines = 8;

/// The colour and dashes of the line at `index`.
std::string line_style(std::size_t index);

void draw_means(const Panel& panel, const Parameter& x);
void draw_heatmap(const Panel& panel, const Parameter& x, const Parameter& y);
void draw_histograms(const Panel& panel);
void draw_survival(const Panel& panel);

}  // namespace ringmarch::detail
