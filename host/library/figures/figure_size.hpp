#pragma once

#include <string_view>

namespace ringmarch::detail {

/// Of a figure for print, in inches.
struct FigureSize {
    double width = 0;
    double height = 0;
    bool may_grow = false;  ///< A named size is only a width, and grows down for more panels or a key.
};

/// "column", "page", or a width and a height such as "9x6cm", "86x65mm" and "3.4x2.6in". Throws `InputError`.
FigureSize parse_figure_size(std::string_view text);

/// The size of the text, in points, in a panel of so many inches across.
constexpr double font_points(double panel_width) { return panel_width < 4 ? 8 : 9.5; }

}  // namespace ringmarch::detail
