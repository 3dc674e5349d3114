#pragma once

/// A *site* is a vector of elements, with the way to their neighbours along the track.

#include "engines/cpu/step/planes.hpp"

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

}  // namespace ringmarch::detail
