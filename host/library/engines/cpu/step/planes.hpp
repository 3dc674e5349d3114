#pragma once

/// Where the CPU engine keeps arenas. A *plane* has one word of cells for each word of each trial, at element
/// `word * trials + trial`. A vector of elements is so either one word of several trials, or several words of one.

#include <memory>
#include <type_traits>

#include "engines/cpu/words/pair.hpp"
#include "ringmarch/stream/plan.hpp"

namespace ringmarch::detail {

/// What the passes of a step hand to each other. Planes that are never needed together share their memory.
struct Planes {
    Word* cw;
    Word* ccw;

    Word* stalled;
    Word* entering_cw;
    Word* entering_ccw;
    Word* won;
    Word* lost;
    Word* turned;

    Word* sight_from_ahead;
    Word* sight_from_behind;
    Word* erratic;     ///< It may also mark cells with no locust.
    Word* threatened;  ///< And willing to switch.
    Word* safe_cw;
    Word* safe_ccw;

    Word* aiming_up;
    Word* aiming_down;
    Word* risen;
    Word* sunk;
    Word* arriving_cw;

    Word* spare;   ///< Free before the switches, and after them.
    Word* random;  ///< Laid out alike, with the step's random words in place of the arena's.
};

/// No pass takes more elements at a time, or reaches further past the end of a plane.
inline constexpr int widest_pass = 32;

/// Room for planes that begin on cache lines and are zero.
class PlaneMemory {
  public:
    PlaneMemory() = default;
    /// Each plane has `margin` more elements on both sides.
    PlaneMemory(std::size_t planes, std::size_t elements, std::size_t margin);

    [[nodiscard]] Word* plane(std::size_t index) const { return first_ + index * stride_; }

  private:
    std::unique_ptr<Word[]> memory_;  // NOLINT(modernize-avoid-c-arrays): its size is not a constant.
    Word* first_ = nullptr;
    std::size_t stride_ = 0;
};

/// The planes of `trials` arenas. Margins of a whole track spare the passes a test for the outer ones.
class ArenaPlanes {
  public:
    ArenaPlanes(const Plan& plan, int trials);

    [[nodiscard]] const Planes& planes() const { return planes_; }

  private:
    PlaneMemory arenas_;
    PlaneMemory random_;
    Planes planes_{};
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
