#pragma once

/// What `observe` measures of each trial at given steps.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ringmarch {

/// Of one trial after t steps. The shares of the locusts are 0 in an arena that has none.
enum class Observable : std::uint8_t {
    order,              ///< |clockwise - counterclockwise|, as a share of the locusts.
    local_order,        ///< That difference taken track by track and added up, as a share of the locusts.
    consensus,          ///< 1 once a single heading is left, and 0 before.
    segments,           ///< Of all tracks. A track needs both headings to have any.
    mixed_tracks,       ///< How many tracks have both headings on them.
    moved,              ///< The share of the locusts that went a cell forward in step t's march; 0 at the start.
    conflicts,          ///< So far.
    rational_switches,  ///< Made so far.
    erratic_switches,   ///< Made so far.
    occupancy,          ///< A track's locusts, as a share of its cells.
    lead,               ///< Clockwise - counterclockwise, as a share of the locusts: `order` with its sign.
};

inline constexpr auto all_observables =
    std::to_array({Observable::order, Observable::local_order, Observable::consensus, Observable::segments,
                   Observable::mixed_tracks, Observable::moved, Observable::conflicts, Observable::rational_switches,
                   Observable::erratic_switches, Observable::occupancy, Observable::lead});

std::string_view name_of(Observable observable);

/// A point has a curve for each observable, and for `occupancy` one for each track. Those come last here.
constexpr std::size_t curve_index(Observable observable, int track = 0) {
    if (observable == Observable::occupancy) return all_observables.size() - 1 + static_cast<std::size_t>(track);
    return static_cast<std::size_t>(observable) - (observable > Observable::occupancy ? 1 : 0);
}
constexpr std::size_t curve_count(int tracks) { return curve_index(Observable::occupancy, tracks); }

/// The limits on the steps asked for times the curves other than `lead`: of one point, and of all the points of an
/// experiment.
inline constexpr std::uint64_t max_point_readings = 2'000'000;
inline constexpr std::uint64_t max_readings = 10'000'000;

}  // namespace ringmarch
