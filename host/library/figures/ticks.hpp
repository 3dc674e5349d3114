#pragma once

/// Round values to mark an axis with.

#include <string>
#include <vector>

namespace ringmarch::detail {

struct Tick {
    double value = 0;
    std::string label{};
};

/// The room along an axis, in the height of its font.
struct TickRoom {
    double length = 0;
    bool is_level = true;  ///< Labels then stand side by side, so their widths count.
};

/// 1, 2 or 5 times a power of ten: the least that gives at most `most_steps` over `span`.
double round_step(double span, double most_steps);

/// For a log axis from `low` to `high`: powers of ten, with values between them if those alone would be too few.
std::vector<Tick> log_ticks(double low, double high, TickRoom room);

}  // namespace ringmarch::detail
