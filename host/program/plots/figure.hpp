#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "figures/figure_size.hpp"
#include "front/inputs.hpp"

namespace ringmarch::detail {

/// A gnuplot string that stays text: nothing in it is run, substituted or marked up, and it has no control character.
std::string as_text(std::string_view text);

/// What gnuplot writes for a script that names no output file. `script_file`, if any, is where a user finds the script.
std::string run_gnuplot(
    std::string_view script, const std::filesystem::path& script_file, const std::function<void()>& on_panel = [] {});

/// A part of a figure, in the height of its font.
struct Panel {
    double left;
    double bottom;
    double width;
    double height;
    double whole_width;
    double whole_height;

    /// gnuplot's screen coordinates, of a place that is measured from the panel's lower left corner.
    [[nodiscard]] double screen_x(double along) const { return (left + along) / whole_width; }
    [[nodiscard]] double screen_y(double up) const { return (bottom + up) / whole_height; }
};

/// A gnuplot script and its data, built panel by panel, and the picture that they make.
class Figure {
  public:
    /// The ending of `picture` picks PNG, SVG or PDF. Throws `InputError` for any other, and if a file of the
    /// figure is among the `inputs`.
    Figure(std::filesystem::path picture, const Inputs& inputs);

    /// `ending` is in lower case, with its dot.
    static bool can_be(std::string_view ending) { return ending == ".png" || ending == ".svg" || ending == ".pdf"; }

    /// In inches.
    void set_size(double width, double height);
    /// Lays the panels that follow out in a grid, under the title if they are several. Without a size, it takes one
    /// that suits a screen. The grid is about square, unless it is given its `columns`.
    void arrange(int panels, const std::optional<std::string>& title = {}, const std::optional<FigureSize>& size = {},
                 int columns = 0);
    /// By so many heights of the font, unless the figure's own height was given.
    void heighten_panels(double by);
    [[nodiscard]] double font_points() const;
    [[nodiscard]] Panel next_panel() const;
    void add_line(std::string_view command);
    void end_panel() { panels_.emplace_back(); }
    /// Returns what to write after `plot` to get this block of rows. gnuplot reads all earlier blocks for each use of
    /// one, so a panel must not have a block for each of many curves.
    std::string add_data(std::string_view columns, std::string_view rows);
    /// For what several panels may have to say.
    void warn_once(const std::string& words);

    /// Writes the script and data beside the picture, and runs gnuplot. `on_panel` hears how many panels are drawn so
    /// far. Says what it wrote.
    [[nodiscard]] std::string draw(const std::function<void(std::size_t)>& on_panel = [](std::size_t) {}) const;

  private:
    [[nodiscard]] std::filesystem::path sibling(const char* extension) const;
    /// `files` are the commands that name the picture and the data.
    [[nodiscard]] std::string script(std::string_view files, std::string_view after_panel) const;

    std::filesystem::path picture_;
    std::string kind_;
    double width_ = 6.4;
    double height_ = 4.2;
    std::vector<std::string> panels_{1};  ///< The commands of each; the last is still open.
    std::string data_;
    std::set<std::string> warnings_;
    int blocks_ = 0;
    int rows_ = 1;
    int columns_ = 1;
    int title_lines_ = 0;
    std::optional<FigureSize> size_for_print_;
};

}  // namespace ringmarch::detail
