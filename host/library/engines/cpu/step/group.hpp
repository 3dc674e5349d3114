#pragma once

/// A *group* is the trials that step together, with their planes. This is what its two kinds, `SideBySide` and
/// `Spread`, have in common.
///
/// By the count of its planes, a group needs 60 to 100 bytes a word, and up to 200 with few tracks and many darts.

#include <array>
#include <type_traits>
#include <utility>

#include "engines/cpu/lanes.hpp"
#include "engines/cpu/step/site.hpp"
#include "stream/step_draws.hpp"

// For the passes of the commonest steps, which the linker then puts together. Scattered among the rarer ones, their
// speed varies by up to a tenth with where they happen to lie.
#define RINGMARCH_HOT_PASS [[gnu::noinline, gnu::hot]]

namespace ringmarch::detail {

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
