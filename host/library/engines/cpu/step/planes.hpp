#pragma once

/// Where the CPU engine keeps arenas. A *plane* has one word of cells for each word of each trial, at element
/// `word * trials + trial`. A vector of elements is so either one word of several trials, or several words of one.

#include <cstddef>
#include <cstdint>
#include <memory>

namespace ringmarch::detail {

// All vector targets share this file, so it cannot include the rules, which each compiles for itself.
using Word = std::uint32_t;
struct Plan;

/// What the passes of a step hand to each other. Planes that are never needed together share their memory.
/// A pass takes a copy that is not `const`, which is the one kind that GCC keeps in registers.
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
    Word* in_sight;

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

}  // namespace ringmarch::detail
