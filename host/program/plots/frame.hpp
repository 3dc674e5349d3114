#pragma once

/// The ranges and the ticks of a chart's axes.

#include <string>

#include "figures/chart.hpp"
#include "figures/ticks.hpp"

namespace ringmarch::detail {

/// What an axis reaches over.
struct Reach {
    double low = 0;
    double high = 1;
    bool is_log = false;

    /// From 0 at `low` to 1 at `high`.
    [[nodiscard]] double share_at(double value) const;
};

struct Reaches {
    Reach x;
    Reach y;
    Reach colour;
};

Reaches reaches_of(const Chart& chart);

struct AxisCommands {
    std::string text;
    double label_width = 0;  ///< Of its widest tick, in the height of the font.
};

/// `side` is x, y or cb.
AxisCommands axis_commands(std::string_view side, const Axis& axis, const Reach& reach, TickRoom room);

}  // namespace ringmarch::detail
