#pragma once

/// A *group* is the trials that step together, with their planes. This is what its two kinds, `SideBySide` and
/// `Spread`, have in common. A *site* is a vector of elements, with the way to their neighbours along the track.
///
/// By the count of its planes, a group needs 60 to 100 bytes a word, and up to 200 with few tracks and many darts.

#include "engines/cpu/lanes.hpp"
#include "engines/cpu/step/planes.hpp"

// For the passes of the commonest steps, which the linker then puts together. Scattered among the rarer ones, their
// speed varies by up to a tenth with where they happen to lie.
#define RINGMARCH_HOT_PASS [[gnu::noinline, gnu::hot]]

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

/// Some of a step's Philox calls.
struct Calls {
    int first;
    int end;
};

/// `V` is the processor's vector, and `L` has a lane for each trial.
template <class V, class L, bool OneWord>
class TrialGroup {
  public:
    using Vector = V;
    using Lanes = L;
    using Ring = detail::Ring<OneWord>;
    static constexpr bool one_word = OneWord;
    static constexpr int trials = lane_count<L>;
    static constexpr bool spread = trials < lane_count<V>;
    /// The most of one word that a vector can hold.
    using Column = std::conditional_t<spread, Word, V>;

    explicit TrialGroup(const Plan& of) : plan(of), memory_(of, trials) {}

    [[nodiscard]] RINGMARCH_INLINE const Shape& shape() const { return plan.shape; }
    [[nodiscard]] RINGMARCH_INLINE const Planes& planes() const { return memory_.planes(); }
    [[nodiscard]] RINGMARCH_INLINE std::ptrdiff_t elements() const { return std::ptrdiff_t{shape().words} * trials; }
    [[nodiscard]] RINGMARCH_INLINE std::ptrdiff_t track_elements() const {
        return std::ptrdiff_t{Ring{shape()}.size()} * trials;
    }
    [[nodiscard]] RINGMARCH_INLINE PlanePointer<Word, trials> arena(int trial) const { return {&planes(), trial}; }

    /// As a plane. Its words on the outer tracks are arbitrary, since no locust there has a choice.
    [[nodiscard]] RINGMARCH_INLINE const Word* switch_coins() const {
        return planes().random + std::ptrdiff_t{plan.step_words.switch_coins} * trials - track_elements();
    }

    /// Visits the first word of each track, a `Column` at a time.
    template <class Visit>
    RINGMARCH_INLINE void each_track(const Visit& visit) const {
        const std::ptrdiff_t size = track_elements();
        for (std::ptrdiff_t first = 0, end = elements(); first < end; first += size) {
#pragma GCC unroll 1
            for (int trial = 0; trial < trials; trial += lane_count<Column>) visit(Elements<Column>{first + trial});
        }
    }

    const Plan& plan;

  protected:
    template <std::size_t Count, class NumbersAt>
    RINGMARCH_INLINE static std::array<V, Count> add_vectors(std::ptrdiff_t first, std::ptrdiff_t end, int stride,
                                                             const NumbersAt& numbers_at) {
        std::array<V, Count> sums{};
        for (Elements<V> site{first}; site.at < end; site.at += stride) {
            const std::array<V, Count> numbers = numbers_at(site);
            RINGMARCH_UNROLLED
            for (std::size_t index = 0; index < Count; ++index) sums[index] = sums[index] + numbers[index];
        }
        return sums;
    }

  private:
    ArenaPlanes memory_;
};

}  // namespace ringmarch::detail
