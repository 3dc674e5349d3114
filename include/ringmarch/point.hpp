#pragma once

/// The parameters of the model.

#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace ringmarch {

inline constexpr std::uint64_t max_trials = std::uint64_t{1} << 48;
inline constexpr std::uint64_t max_step_limit = (std::uint64_t{1} << 48) - 1;
inline constexpr double unlimited_sight = std::numeric_limits<double>::infinity();

/// What counts as consensus. T is the number of steps until it holds.
enum class Goal : std::uint8_t {
    local,             ///< No track holds both headings.
    global,            ///< The arena does not hold both headings; or with a quorum, either heading has it.
    clockwise,         ///< Like `global`, but only that heading counts.
    counterclockwise,  ///< The same for the other.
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
    std::uint64_t max_steps = 0;  ///< 0 lets trials go on as far as is affordable.

    // The variants. At these defaults the model is the paper's.
    double start_clockwise = 0.5;    ///< Chance that a locust of a random start heads clockwise.
    double clockwise_wins = 0.5;     ///< Chance that a conflict ends clockwise, unless backing decides it.
    double backing = 0;              ///< Chance that the only backed locust of a conflict wins it for that reason.
    double reversal = 0;             ///< Chance of turning round unprompted, in each step.
    double sight = unlimited_sight;  ///< How many cells away a threat is seen: a whole number, or no limit.
    double quorum = 1;               ///< The share of the locusts that must agree.

    auto operator<=>(const Point&) const = default;
};

/// The default point with this layout, and the size that it implies.
Point point_from_layout(std::string_view layout);

/// Throws `InputError`, naming the parameter and its value, if the point is outside the model or the limits.
void validate(const Point& point);

/// `max_steps`, or if that is 0 a power of ten by formula. With backing or reversals, `run` and `Trial` may go further.
std::uint64_t step_limit(const Point& point);

/// The number of locusts, if it is the same in every trial.
std::optional<int> fixed_locusts(const Point& point);

/// The expected number of locusts. A density gives more than its share of the cells, since each track has two or more.
/// Throws `InputError` for a bad point.
double mean_locusts(const Point& point);

/// Those locusts, as a share of the cells.
inline double true_density(const Point& point) { return mean_locusts(point) / (point.n * point.k); }

/// "density 0.1", "75 locusts" and so on.
std::string describe_start(const Point& point);

/// "n = 30, k = 5, density 0.1, q = 1, p = 0.02, r = 0".
std::string describe(const Point& point);

}  // namespace ringmarch
