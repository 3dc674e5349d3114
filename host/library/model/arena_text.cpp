// Arenas to and from text.

#include <fmt/format.h>

#include "ringmarch/arena.hpp"
#include "ringmarch/error.hpp"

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

}  // namespace ringmarch
