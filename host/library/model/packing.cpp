#include "model/packing.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
