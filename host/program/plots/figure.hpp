#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ringmarch::detail {

/// A gnuplot string that stays text: nothing in it is run, substituted or marked up.
std::string as_text(std::string_view text);

/// For plots that fill their frame. gnuplot's own "below" runs into the axis label.
inline constexpr std::string_view key_under_plot =
    "set bmargin 5.5; set key at graph 0.5, 0 top center horizontal height 6.5";

/// A gnuplot script and its data, built panel by panel, and the picture that they make.
class Figure {
  public:
    /// The ending of `picture` picks PNG, SVG or PDF. Throws `InputError` for any other.
    explicit Figure(std::filesystem::path picture);

    /// In inches.
    void set_size(double width, double height);
    /// Lays the panels that follow out in a grid, and sizes the figure for it.
    void arrange(int rows, int columns, const std::optional<std::string>& title);
    void add_line(std::string_view command);
    /// Returns what to write after `plot` to get this block of rows.
    std::string add_data(std::string_view columns, std::string_view rows);

    /// Writes the script and data beside the picture, and runs gnuplot. Says what it wrote.
    [[nodiscard]] std::string draw() const;

  private:
    [[nodiscard]] std::filesystem::path sibling(const char* extension) const;
    [[nodiscard]] std::string script() const;

    std::filesystem::path picture_;
    std::string kind_;
    double width_ = 6.4;
    double height_ = 4.2;
    std::string commands_;
    std::string data_;
    int blocks_ = 0;
    bool has_grid_ = false;
};

}  // namespace ringmarch::detail
