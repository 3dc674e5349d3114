#pragma once

/// The parameters of the model.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace ringmarch {

inline constexpr std::uint64_t max_trials = std::uint64_t{1} << 48;
inline constexpr std::uint64_t max_step_limit = (std::uint64_t{1} << 48) - 1;

/// What counts as consensus. T is the number of steps until it holds.
enum class Goal : std::uint8_t {
    local,   ///< No track holds both headings.
    global,  ///< The arena does not hold both headings.
};

std::string_view name_of(Goal goal);

/// Every cell is occupied with this chance, given at least two locusts on each track.
struct Density {
    double chance = 0.1;
    auto operator<=>(const Density&) const = default;
};

/// This many distinct cells, uniform over the arena.
struct Locusts {
    int count = 0;
    auto operator<=>(const Locusts&) const = default;
};

/// One track with two segments that face each other across all its empty cells.
struct TwoSegments {
    int count = 0;
    auto operator<=>(const TwoSegments&) const = default;
};

/// The same arena in every trial, as `Arena::parse` reads it.
struct Layout {
    std::string text;
    auto operator<=>(const Layout&) const = default;
};

/// How the locusts are placed before the first step.
using Start = std::variant<Density, Locusts, TwoSegments, Layout>;

/// One setting of the model.
struct Point {
    int n = 30;  ///< Cells on a track.
    int k = 5;   ///< Tracks.
    Start start = Density{};
    double q = 1;  ///< Chance of taking a rational switch.
    double p = 0;  ///< Chance of being erratic.
    double r = 0;  ///< Chance of stalling.
    Goal until = Goal::local;
    std::uint64_t max_steps = 0;  ///< 0 derives the limit from the point.

    auto operator<=>(const Point&) const = default;
};

/// The default point with this layout, and the size that it implies.
Point point_from_layout(std::string_view layout);

/// Throws `InputError`, naming the parameter and its value, if the point is outside the model or the limits.
void validate(const Point& point);

/// `max_steps`, or if that is 0 a power of ten far past any ordinary trial.
std::uint64_t step_limit(const Point& point);

/// The number of locusts, if it is the same in every trial.
std::optional<int> fixed_locusts(const Point& point);

/// The expected number of locusts. A density gives more than its share of the cells, since each track has two or more.
/// Throws `InputError` for a bad point.
double mean_locusts(const Point& point);

/// "density 0.1", "75 locusts" and so on.
std::string describe_start(const Point& point);

/// "n = 30, k = 5, density 0.1, q = 1, p = 0.02, r = 0".
std::string describe(const Point& point);

}  // namespace ringmarch
