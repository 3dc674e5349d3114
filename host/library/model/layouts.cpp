#include <fmt/format.h>

#include "ringmarch/error.hpp"
#include "ringmarch/theory.hpp"
#include "system/basics.hpp"

namespace ringmarch {
namespace {

Cell parse_cell(char symbol, int x, int track) {
    if (symbol == '>') return Cell::clockwise;
    if (symbol == '<') return Cell::counterclockwise;
    if (symbol == '.') return Cell::empty;
    const bool printable = symbol >= ' ' && symbol <= '~';
    const std::string shown =
        printable ? fmt::format("'{}'", symbol) : fmt::format("byte 0x{:02x}", static_cast<unsigned char>(symbol));
    throw InputError(fmt::format("cell {} of track {} is {}; a cell is '>', '<' or '.'", x + 1, track + 1, shown));
}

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

Arena Arena::parse(std::string_view layout) {
    Arena arena;
    for (std::size_t begin = 0; begin <= layout.size(); ++arena.tracks_) {
        const std::string_view track = layout.substr(begin, layout.find('/', begin) - begin);
        begin += track.size() + 1;
        if (track.empty()) throw InputError(fmt::format("track {} has no cells", arena.tracks_ + 1));
        if (arena.cells_.size() + track.size() > max_cells) {
            throw InputError(fmt::format("the arena is past the limit of 2^24 ({}) cells", max_cells));
        }
        const auto length = static_cast<int>(track.size());
        for (int x = 0; x < length; ++x) arena.cells_.push_back(parse_cell(track[x], x, arena.tracks_));
        if (arena.tracks_ > 0 && length != arena.length_) {
            throw InputError(fmt::format("track {} has {} cells, but track 1 has {}; all tracks must be equally long",
                                         arena.tracks_ + 1, length, arena.length_));
        }
        arena.length_ = length;
    }
    return arena;
}

std::string Arena::track_text(int track) const {
    constexpr std::string_view symbols = "<.>";
    std::string text;
    for (int x = 0; x < length_; ++x) text += symbols[static_cast<int>(at(x, track)) + 1];
    return text;
}

std::string Arena::text() const {
    std::string text;
    for (int track = 0; track < tracks_; ++track) {
        if (track > 0) text += '/';
        text += track_text(track);
    }
    return text;
}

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
