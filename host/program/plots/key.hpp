#pragma once

/// The room that a chart's key takes, and where it hides nothing. Lengths are in the height of the font.

#include <optional>
#include <string>
#include <vector>

#include "plots/frame.hpp"

namespace ringmarch::detail {

struct KeyShape {
    double column_width = 0;
    std::size_t entries = 0;
    double spare_letters = 0;  ///< To add to gnuplot's guess at that width, in which each letter is as wide as a digit.

    explicit KeyShape(const std::vector<std::string>& titles);

    /// How many rows it takes under a panel of this width.
    [[nodiscard]] std::size_t rows_within(double width) const;

    static constexpr double row_height = 1.3;
};

/// As gnuplot names it, such as "top right"; nothing if the key would cover a line anywhere in a frame of this size.
std::optional<std::string> free_place(const KeyShape& key, const Chart& chart, const Reaches& reaches, double width,
                                      double height);

}  // namespace ringmarch::detail
