#pragma once

/// The kinds of plot. Each adds one panel to a figure, from points that each have a finished trial.

#include <functional>

#include "plots/figure.hpp"
#include "plots/parameters.hpp"
#include "ringmarch/observables.hpp"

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
    std::vector<std::pair<const Parameter*, std::set<double>>> only;  ///< Keeps the points with these values.
    std::vector<Observable> observables;  ///< For the results of `observe`; by default the order.
};

/// Those that the options keep. Throws `InputError` if there is none.
Selection select_points(const Results& results, const PanelOptions& options);
/// All, if they are at most `most`; otherwise a few, evenly spaced through the sweep and with both its ends.
Selection few_of(const Selection& points, std::size_t most);

/// Selects the points and picks the kind. Throws `InputError` if there is nothing of that kind to draw.
void add_panel(Figure& figure, const Results& results, const PanelOptions& options);

class Panel {
  public:
    Panel(Figure& on, Selection shown, const PanelOptions& wanted, double level)
        : figure(on), points(std::move(shown)), options(wanted), confidence(level) {}

    void set_texts(const Labels& labels, std::string_view x_label, std::string_view y_label);
    /// Returns whether the axis is logarithmic.
    bool set_scale(std::string_view axis, Scale scale, bool log_by_default) const;
    /// Starts a log y axis at a power of ten well under `least`, and returns it. Bands that reach 0 must end there,
    /// or gnuplot drops them.
    [[nodiscard]] double set_log_foot(double least) const;
    /// The clause that names the bands in the key.
    [[nodiscard]] std::string band_key(std::string_view more = "") const;
    /// Says what the picture does not show, under its x axis, since a picture travels alone.
    void caption(std::string_view words);
    /// The same, and with `more` as a warning.
    void note(const std::string& words, std::string_view more = "");
    [[nodiscard]] int x_label_lines() const;
    /// Takes the points that are `unfit` out, and names them in a note. Throws `InputError` if none is left.
    void leave_out(const std::function<bool(const PointResult*)>& unfit, std::string_view reason);
    /// Keeps the `few_of` its points, with a note if that is not all.
    void keep_few(std::size_t most);
    void plot(const std::vector<std::string>& clauses) const;

    Figure& figure;
    Selection points;
    const PanelOptions& options;
    double confidence;

  private:
    std::string x_label_;
    std::string captions_;
};

inline constexpr std::size_t most_lines = 8;
inline constexpr std::size_t line_styles = 4 * most_lines;
inline constexpr std::string_view off_log_axis = "off the log axis";

/// The colour and dashes of the line at `index`.
std::string line_style(std::size_t index);

/// The edges of cells that reach halfway to their neighbours, on the axis's own scale.
std::vector<double> cell_edges(const std::vector<double>& ascending, bool log);

void draw_means(Panel& panel, const Parameter& x);
void draw_heatmap(Panel& panel, const Parameter& x, const Parameter& y);
void draw_histograms(Panel& panel);
void draw_survival(Panel& panel);

}  // namespace ringmarch::detail
