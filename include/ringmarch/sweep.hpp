#pragma once

/// Many points at once.

#include <cstddef>
#include <vector>

#include "ringmarch/point.hpp"

namespace ringmarch {

inline constexpr std::size_t max_points = 100'000;

/// Lists of values, of which every combination is a point. The defaults are the command's.
struct Sweep {
    std::vector<int> n{};  ///< Empty for a layout's own length, or else 30.
    std::vector<int> k{};  ///< Empty for a layout's own tracks, 1 for two segments, or else 5.
    std::vector<Start> start{Density{}};
    std::vector<double> q{1.0};
    std::vector<double> p{0.0};
    std::vector<double> r{0.0};
    std::optional<Goal> until{};  ///< By default global if any p is above 0 or any quorum below 1.
    std::uint64_t max_steps = 0;  ///< 0 lets trials go on as far as is affordable.
    std::vector<double> start_clockwise{0.5};
    std::vector<double> clockwise_wins{0.5};
    std::vector<double> backing{0.0};
    std::vector<double> reversal{0.0};
    std::vector<double> sight{unlimited_sight};
    std::vector<double> quorum{1.0};
};

/// In the order of nested loops over the lists, as `Sweep` declares them. A repeated point counts once.
/// The step limits are filled in, but for those that `run` finds by a pilot: with backing or reversals.
/// Throws `InputError` for a bad value, or past the limits of a sweep.
std::vector<Point> points_of(const Sweep& sweep);

/// A list of numbers and ranges (`0:1:0.25`, `1:30`, `0:1:lin5`, `1e-4:1:log41`), in order and without repeats.
/// Ranges are exact, as a loop that adds doubles is not. Throws `InputError`.
std::vector<double> parse_real_sweep(std::string_view text);

/// The same for whole numbers. The points of a lin or log range are rounded.
std::vector<int> parse_whole_sweep(std::string_view text);

/// The same for numbers of steps, which come back ascending.
std::vector<std::uint64_t> parse_step_sweep(std::string_view text);

}  // namespace ringmarch
