#pragma once

/// A *site* is a vector of elements, with the way to their neighbours along the track.

#include <type_traits>

#include "engines/cpu/step/planes.hpp"
#include "engines/cpu/words/pair.hpp"
#include "rules/shape.hpp"

namespace ringmarch::detail {

template <class W>
struct Elements {
    std::ptrdiff_t at;

    [[nodiscard]] RINGMARCH_INLINE W read(const Word* plane) const { return load(As<W>{}, plane + at); }
    RINGMARCH_INLINE void write(Word* plane, const W& word) const { store(word, plane + at); }
    [[nodiscard]] RINGMARCH_INLINE Cells<W> locusts(const Planes& planes) const {
        return {read(planes.cw), read(planes.ccw)};
    }
    RINGMARCH_INLINE void write(const Planes& planes, const Cells<W>& cells) const {
        write(planes.cw, cells.cw);
        write(planes.ccw, cells.ccw);
    }
};

/// Visits the first `count` elements, and up to a vector more.
template <class W, class Visit>
RINGMARCH_INLINE void each_vector(std::ptrdiff_t count, const Visit& visit) {
    for (std::ptrdiff_t at = 0; at < count; at += lane_count<W>) visit(Elements<W>{at});
}

/// Elements that all have the same place in their rings. `Bits` is `int` only for constants.
template <class W, class Bits = Distance>
struct RingSite : Elements<W> {
    std::ptrdiff_t to_behind;
    std::ptrdiff_t to_ahead;
    Bits behind_top;
    Bits top;
    Word all;

    [[nodiscard]] RINGMARCH_INLINE W cells() const { return W(all); }
    [[nodiscard]] RINGMARCH_INLINE W behind(const Word* plane) const { return this->read(plane + to_behind); }
    [[nodiscard]] RINGMARCH_INLINE W ahead(const Word* plane) const { return this->read(plane + to_ahead); }
    /// `here` is the site's own word of the plane.
    [[nodiscard]] RINGMARCH_INLINE W moved_ahead(const W& here, const Word* plane) const {
        return from_behind(*this, here, behind(plane));
    }
    [[nodiscard]] RINGMARCH_INLINE W moved_back(const W& here, const Word* plane) const {
        return from_ahead(*this, here, ahead(plane));
    }
};

/// Tracks of one word, each of which is its own neighbour.
template <class W>
struct ShortSite : Elements<W> {
    Distance behind_top;
    Distance top;
    Word all;

    RINGMARCH_INLINE ShortSite(const Shape& shape, std::ptrdiff_t element)
        : Elements<W>{element}, behind_top{shape.last_top}, top{shape.last_top}, all(shape.last_cells) {}

    [[nodiscard]] RINGMARCH_INLINE W cells() const { return W(all); }
    [[nodiscard]] RINGMARCH_INLINE W moved_ahead(const W& here, const Word* /*plane*/ = nullptr) const {
        return from_behind(*this, here, here);
    }
    [[nodiscard]] RINGMARCH_INLINE W moved_back(const W& here, const Word* /*plane*/ = nullptr) const {
        return from_ahead(*this, here, here);
    }
};

/// The arenas of all trials, or of one if `W` is `Word`, for the rules that walk over slots.
template <class W, int Trials>
struct PlanePointer {
    struct Slot {
        Word& cw;
        Word& ccw;
        Word& erratic;
        Word& spare;
    };

    const Planes* planes;
    std::ptrdiff_t at;

    RINGMARCH_INLINE auto operator[](int word) const {
        const std::ptrdiff_t element = (*this + word).at;
        if constexpr (std::is_same_v<W, Word>) {
            return Slot{planes->cw[element], planes->ccw[element], planes->erratic[element], planes->spare[element]};
        } else {
            return Cells<W>{load(As<W>{}, planes->cw + element), load(As<W>{}, planes->ccw + element)};
        }
    }
    RINGMARCH_INLINE PlanePointer operator+(int words) const { return {planes, at + std::ptrdiff_t{words} * Trials}; }
    RINGMARCH_INLINE void operator+=(int words) { *this = *this + words; }
    RINGMARCH_INLINE void operator++() { *this += 1; }
    RINGMARCH_INLINE bool operator!=(const PlanePointer& other) const { return at != other.at; }
};

}  // namespace ringmarch::detail
