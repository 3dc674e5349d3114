#pragma once

/// The paper's bound, and the structures that its proofs speak of.

#include "ringmarch/arena.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch {

/// The paper's upper bound on E[T], where one applies. For a density it is averaged over the number of locusts.
/// Throws `InputError` for a bad point.
std::optional<double> paper_bound(const Point& point);

/// Consecutive locusts of one heading on one track. The head leads and the tail comes last.
struct Group {
    int track = 0;
    Cell heading = Cell::clockwise;
    int tail = 0;
    int head = 0;
    int size = 0;

    bool operator==(const Group&) const = default;
};

/// Two maximal compact sets whose heads are in conflict: `>.>><<`.
struct Deadlock {
    Group clockwise;
    Group counterclockwise;
};

/// Longest runs of one heading. A track with one heading, or none, has no segments.
std::vector<Group> segments_of(const Arena& arena);

/// Longest runs of one heading with at most one empty cell between neighbours.
std::vector<Group> compact_sets_of(const Arena& arena);

/// Of all tracks.
std::vector<Deadlock> deadlocks_of(const Arena& arena);

}  // namespace ringmarch
