#include <algorithm>
#include <map>
#include <utility>

#include "ringmarch/theory.hpp"

namespace ringmarch {
namespace {

/// Splits a track's locusts wherever the heading changes or two are more than `reach` cells apart.
std::vector<Group> groups_on(const Arena& arena, int track, int reach) {
    std::vector<int> locusts;
    for (int x = 0; x < arena.length(); ++x) {
        if (arena.at(x, track) != Cell::empty) locusts.push_back(x);
    }
    const auto count = static_cast<int>(locusts.size());
    const auto x_of = [&](int index) { return locusts[index % count]; };
    const auto splits_before = [&](int index) {
        const int previous = x_of(index + count - 1);
        return arena.at(previous, track) != arena.at(x_of(index), track) || arena.wrap(x_of(index) - previous) > reach;
    };
    int start = 0;
    while (start < count && !splits_before(start)) ++start;

    std::vector<Group> groups;
    for (int first = start; first < start + count;) {
        int end = first + 1;
        while (end < start + count && !splits_before(end)) ++end;
        Group group{track, arena.at(x_of(first), track), x_of(first), x_of(end - 1), end - first};
        if (group.heading == Cell::counterclockwise) std::swap(group.tail, group.head);
        groups.push_back(group);
        first = end;
    }
    return groups;
}

}  // namespace

std::vector<Group> segments_of(const Arena& arena) {
    std::vector<Group> segments;
    for (int track = 0; track < arena.tracks(); ++track) {
        const std::vector<Group> groups = groups_on(arena, track, arena.length());
        if (groups.size() > 1) segments.insert(segments.end(), groups.begin(), groups.end());
    }
    return segments;
}

std::vector<Group> compact_sets_of(const Arena& arena) {
    std::vector<Group> sets;
    for (int track = 0; track < arena.tracks(); ++track) {
        std::ranges::copy(groups_on(arena, track, 2), std::back_inserter(sets));
    }
    return sets;
}

std::vector<Deadlock> deadlocks_of(const Arena& arena) {
    std::map<std::pair<int, int>, Group> by_head;
    for (const Group& set : compact_sets_of(arena)) by_head[{set.track, set.head}] = set;
    std::vector<Deadlock> deadlocks;
    for (const auto& [head, set] : by_head) {
        if (set.heading == Cell::clockwise && arena.at(set.head + 1, set.track) == Cell::counterclockwise) {
            deadlocks.push_back({set, by_head.at({set.track, arena.wrap(set.head + 1)})});
        }
    }
    return deadlocks;
}

}  // namespace ringmarch
