#pragma once

/// What `observe` measures of each trial at given steps.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace ringmarch {

/// Of one trial after t steps. The shares of the locusts are 0 in an arena that has none.
enum class Observable : std::uint8_t {
    order,              ///< The absolute difference between the numbers of the two headings, over all locusts.
    local_order,        ///< The sum of that difference over the tracks, over all locusts.
    consensus,          ///< 1 if the arena does not hold both headings, else 0.
    segments,           ///< On all tracks; a track with one heading has none.
    mixed_tracks,       ///< Tracks that hold both headings.
    moved,              ///< The share of the locusts that advanced in the march of step t; 0 at t = 0.
    conflicts,          ///< So far.
    rational_switches,  ///< Made so far.
    erratic_switches,   ///< Made so far.
    occupancy,          ///< For each track, its locusts over n.
};

inline constexpr auto all_observables =
    std::to_array({Observable::order, Observable::local_order, Observable::consensus, Observable::segments,
                   Observable::mixed_tracks, Observable::moved, Observable::conflicts, Observable::rational_switches,
                   Observable::erratic_switches, Observable::occupancy});

std::string_view name_of(Observable observable);

/// A point has a curve for each observable, and for `occupancy` one for each track.
constexpr std::size_t curve_index(Observable observable, int track = 0) {
    return static_cast<std::size_t>(observable) + static_cast<std::size_t>(track);
}
constexpr std::size_t curve_count(int tracks) { return curve_index(Observable::occupancy, tracks); }

/// The limits on the steps asked for times the curves: of one point, and of all the points of an experiment.
inline constexpr std::uint64_t max_point_readings = 2'000'000;
inline constexpr std::uint64_t max_readings = 10'000'000;

}  // namespace ringmarch
