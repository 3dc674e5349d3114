#include "plots/panel.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "figures/text_width.hpp"
#include "plots/clauses.hpp"
#include "plots/key.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

constexpr double line_height = 1.25;
constexpr double caption_scale = 0.9;
constexpr double colour_bar_width = 0.9;

Clauses clauses_of(Figure& figure, const Chart& chart) {
    switch (chart.kind) {
        case ChartKind::mean:
        case ChartKind::curves: return draw_lines(figure, chart);
        case ChartKind::histogram: return draw_histograms(figure, chart);
        case ChartKind::survival: return draw_survival(figure, chart);
        case ChartKind::heatmap: return draw_heatmap(figure, chart);
        case ChartKind::occupancy: return draw_occupancy(figure, chart);
        case ChartKind::fit: return draw_fit(figure, chart);
        case ChartKind::automatic: break;
    }
    return {};
}

/// For what is no series of its own.
void add_key_entries(Clauses& clauses, const Chart& chart) {
    const bool are_lone = std::ranges::all_of(chart.series, [](const Series& one) { return one.marks.size() == 1; });
    for (std::size_t style = 0; style < chart.style_names.size(); ++style) {
        const std::string sample = are_lone ? "points " + dots_of(style) : "lines " + dashes_of(chart, style);
        clauses.add(fmt::format("keyentry with {} linecolor 7", sample), chart.style_names[style]);
    }
    if (!chart.band_label.empty()) {
        clauses.add(
            are_lone ? "keyentry with lines linetype 8" : "keyentry with boxes linetype 8 fillstyle solid 0.4 noborder",
            chart.band_label);
    }
    const auto has_rings = [](const Series& line) { return std::ranges::any_of(line.marks, &Mark::unfinished); };
    if (chart.kind == ChartKind::mean && std::ranges::any_of(chart.series, has_rings))
        clauses.add("keyentry with points linetype 7 pointtype 6 pointsize 1.1", "some trials unfinished");
}

double height_of(const std::vector<std::string>& lines) { return line_height * static_cast<double>(lines.size()); }
std::string text_of(const std::vector<std::string>& lines) { return as_text(fmt::to_string(fmt::join(lines, "\n"))); }

/// Where the parts of a panel lie. gnuplot would let them overlap, or squeeze the frame.
/// Lengths are in the height of the font, from the panel's lower left corner.
class PanelLayout {
  public:
    PanelLayout(const Chart& chart, const Panel& panel, const KeyShape& key, double key_room)
        : chart_(chart),
          panel_(panel),
          key_(key),
          reaches_(reaches_of(chart)),
          title_(wrapped(chart.title, panel.width - 1)),
          key_room_(key_room) {
        // Under the axis, since a picture travels alone.
        for (const Note& note : chart.notes) {
            std::ranges::move(wrapped("(" + note.caption + ")", (panel.width - 1) / caption_scale),
                              std::back_inserter(captions_));
        }
        fit_frame();
        if (key.entries == 0) return;
        key_place_ = free_place(key, chart, reaches_, right_ - left_, top_ - bottom_);
        if (key_place_) return;
        key_rows_ = key.rows_within(panel.width);
        key_room_ = std::max(key_room_, KeyShape::row_height * static_cast<double>(key_rows_) + 0.3);
        fit_frame();
    }

    /// Under the frame.
    [[nodiscard]] double key_room() const { return key_room_; }

    void write(Figure& figure) const {
        constexpr double least_side = 5;
        if (std::min(top_ - bottom_, right_ - left_) < least_side)
            throw ParameterError({"size"}, "leaves no room for the plot beside its words; give a larger one");
        const auto x = [&](double along) { return panel_.screen_x(along); };
        const auto y = [&](double up) { return panel_.screen_y(up); };
        figure.add_line(
            fmt::format("set margins at screen {:.4f}, at screen {:.4f}, at screen {:.4f}, at screen {:.4f}", x(left_),
                        x(right_), y(bottom_), y(top_)));
        figure.add_line(x_.text + "\n" + y_.text);
        const double middle = (left_ + right_) / 2;
        figure.add_line(fmt::format("set title {} offset screen {:.4f}, character -0.6", text_of(title_),
                                    x(centre_for(title_, 1)) - x(middle)));
        figure.add_line(fmt::format("set xlabel {} offset 0, 0.6", as_text(chart_.x.label)));
        // gnuplot would set the labels of these axes by a guess at the width of their ticks.
        const auto add_upright = [&](const std::vector<std::string>& label, double left) {
            figure.add_line(fmt::format("set label {} at screen {:.4f}, {:.4f} center rotate by 90", text_of(label),
                                        x(left + line_height / 2), y((bottom_ + top_) / 2)));
        };
        add_upright(y_label_, 0.15);
        if (!captions_.empty()) {
            figure.add_line(fmt::format("set label {} at screen {:.4f}, {:.4f} center font ',{:.3g}'",
                                        text_of(captions_), x(centre_for(captions_, caption_scale)), y(bottom_ - 4.1),
                                        caption_scale * figure.font_points()));
        }
        if (!colour_label_.empty()) {
            figure.add_line(colour_.text);
            figure.add_line(fmt::format("set colorbox user origin screen {:.4f}, {:.4f} size screen {:.4f}, {:.4f}",
                                        x(right_ + 0.7), y(bottom_), x(colour_bar_width) - x(0), y(top_) - y(bottom_)));
            add_upright(colour_label_, panel_.width - height_of(colour_label_) - 0.15);
        }
        const std::string place =
            key_place_ ? "inside " + *key_place_
                       : fmt::format("at screen {:.4f}, {:.4f} top center", x(panel_.width / 2), y(key_room_));
        if (key_.entries > 0) {
            figure.add_line(fmt::format("set key {} maxrows {} width {:.1f}", place,
                                        key_place_ ? key_.entries : key_rows_, key_.spare_letters));
        }
    }

  private:
    /// Over the frame, as far as the panel allows.
    [[nodiscard]] double centre_for(const std::vector<std::string>& lines, double scale) const {
        double half = 0;
        for (const std::string& line : lines) half = std::max(half, scale * text_width(line) / 2 + 0.5);
        return std::max(panel_.width / 2, std::min((left_ + right_) / 2, panel_.width - half));
    }

    void fit_frame() {
        top_ = panel_.height - height_of(title_) - 0.8;
        bottom_ = 3.6 + caption_scale * height_of(captions_) + key_room_;
        const double height = top_ - bottom_;
        // A label may reach a little past the frame.
        const double upright_room = std::min(height + 6, 2 * (panel_.height - (bottom_ + top_) / 2) - 0.5);
        y_label_ = wrapped(chart_.y.label, upright_room);
        y_ = axis_commands("y", chart_.y, reaches_.y, {height, false});
        left_ = height_of(y_label_) + y_.label_width + 1.8;
        right_ = panel_.width - 1.6;
        if (!chart_.colour.label.empty()) {
            colour_label_ = wrapped(chart_.colour.label, upright_room);
            colour_ = axis_commands("cb", chart_.colour, reaches_.colour, {height, false});
            right_ = panel_.width - height_of(colour_label_) - colour_.label_width - colour_bar_width - 2.5;
        }
        x_ = axis_commands("x", chart_.x, reaches_.x, {right_ - left_});
        right_ = std::min(right_, panel_.width - x_.label_width / 2 - 0.2);
    }

    const Chart& chart_;
    Panel panel_;
    KeyShape key_;
    Reaches reaches_;
    std::vector<std::string> title_;
    double key_room_;
    std::vector<std::string> captions_;
    std::vector<std::string> y_label_;
    std::vector<std::string> colour_label_;
    AxisCommands x_;
    AxisCommands y_;
    AxisCommands colour_;
    double left_ = 0;
    double right_ = 0;
    double bottom_ = 0;
    double top_ = 0;
    std::optional<std::string> key_place_;
    std::size_t key_rows_ = 0;  ///< Under the frame, if it has no place inside.
};

void add_panel(Figure& figure, const Chart& chart, const Clauses& clauses, double key_room) {
    PanelLayout(chart, figure.next_panel(), KeyShape(clauses.titles()), key_room).write(figure);
    if (!chart.colour.label.empty()) {
        // Viridis. Its last yellow is too pale for a line.
        figure.add_line(
            fmt::format("set palette defined (0 '#440154', 2 '#414487', 4 '#2A788E', 6 '#22A884', 8 '#7AD151', {})",
                        chart.x.edges.empty() ? "9 '#BDDF26'" : "10 '#FDE725'"));
    }
    figure.add_line(clauses.plot_command());
    figure.add_line("unset logscale; unset label\n");
    figure.end_panel();
}

}  // namespace

void add_panels(Figure& figure, const std::vector<Chart>& charts) {
    std::vector<Clauses> plots;
    double key_room = 0;
    for (const Chart& chart : charts) {
        for (const Note& note : chart.notes) {
            if (!note.warning.empty()) figure.warn_once(note.warning);
        }
        Clauses& clauses = plots.emplace_back(clauses_of(figure, chart));
        add_key_entries(clauses, chart);
        key_room =
            std::max(key_room, PanelLayout(chart, figure.next_panel(), KeyShape(clauses.titles()), 0).key_room());
    }
    figure.heighten_panels(key_room);
    for (std::size_t index = 0; index < charts.size(); ++index)
        add_panel(figure, charts[index], plots[index], key_room);
}

}  // namespace ringmarch::detail
