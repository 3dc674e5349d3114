#include "model/arena.hpp"

#include <algorithm>

#include "ringmarch/error.hpp"

namespace ringmarch {
namespace detail {

std::vector<Cells<Word>> pack(const Arena& arena) {
    const Shape shape = shape_of(arena.length(), arena.tracks());
    std::vector<Cells<Word>> words(shape.words);
    for (int track = 0; track < shape.tracks; ++track) {
        for (int x = 0; x < shape.length; ++x) {
            Cells<Word>& word = words[track * shape.track_words + x / word_bits];
            if (arena.at(x, track) == Cell::clockwise) word.cw |= one_cell(x);
            if (arena.at(x, track) == Cell::counterclockwise) word.ccw |= one_cell(x);
        }
    }
    return words;
}

Arena unpack(const Shape& shape, const std::vector<Cells<Word>>& words) {
    Arena arena(shape.length, shape.tracks);
    for (int track = 0; track < shape.tracks; ++track) {
        for (int x = 0; x < shape.length; ++x) {
            const Cells<Word>& word = words[track * shape.track_words + x / word_bits];
            if ((word.cw & one_cell(x)) != 0) arena.set(x, track, Cell::clockwise);
            if ((word.ccw & one_cell(x)) != 0) arena.set(x, track, Cell::counterclockwise);
        }
    }
    return arena;
}

}  // namespace detail

Arena::Arena(int length, int tracks) : length_(length), tracks_(tracks) {
    const std::int64_t cells = std::int64_t{length} * tracks;
    if (length < 1 || tracks < 1 || cells > max_cells) {
        throw InputError("an arena of " + std::to_string(length) + " x " + std::to_string(tracks) +
                         " cells must have from 1 to 2^24 (" + std::to_string(max_cells) + ")");
    }
    cells_.resize(static_cast<std::size_t>(cells), Cell::empty);
}

int Arena::locusts() const {
    return static_cast<int>(std::ranges::count_if(cells_, [](Cell cell) { return cell != Cell::empty; }));
}

}  // namespace ringmarch
