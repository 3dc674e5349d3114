#pragma once

/// A thread's arena where tracks have more than two words, or more than one with variants. It is in shared memory,
/// where all tracks march and then each column switches.

#include "kernels.hpp"
#include "packed/long_switch.cuh"
#include "packed/track_march.cuh"
#include "rules/erratic.hpp"
#include "rules/quiet.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

class LongTracks {
  public:
    static constexpr Rules rules = Rules::paper;
    static constexpr bool one_word = false;

    /// Allows 96 registers; left to itself, ptxas spills to stay at 64.
    static constexpr unsigned fewest_resident_blocks(bool /*counts*/) { return 10; }

    /// Of a thread's memory: first for its arena, and then for one step.
    RINGMARCH_INLINE static int arena_words(const Shape& shape) {
        return shape.words * words_in<Slot<Word>> + shape.track_words * words_in<TrackScratch<Word>>;
    }
    static int step_words(const Plan& plan) { return 4 * plan.step_words.calls; }

    __device__ LongTracks(const Shape& shape, Word* memory)
        : ring_{shape},
          slots_(reinterpret_cast<Slot<Word>*>(memory)),
          scratch_(reinterpret_cast<TrackScratch<Word>*>(slots_ + shape.words)) {}

    __device__ __forceinline__ void load(const Cells<Word>* stored) {
        for (int word = 0; word < ring_.shape.words; ++word) {
            slots_[word].cw = stored[word].cw;
            slots_[word].ccw = stored[word].ccw;
        }
    }

    __device__ __forceinline__ void store(Cells<Word>* stored) const {
        for (int word = 0; word < ring_.shape.words; ++word) stored[word] = {slots_[word].cw, slots_[word].ccw};
    }

    [[nodiscard]] __device__ __forceinline__ Census<Word> census(const Variants& /*variants*/) const {
        return take_census(ring_, slots_);
    }
    [[nodiscard]] __device__ __forceinline__ bool is_settled() const { return unsettled_tracks(ring_, slots_) == 0; }
    __device__ __forceinline__ void jump(std::uint64_t steps) { jump_arena(ring_, slots_, steps); }

    template <class Counter>
    __device__ __forceinline__ void step(const StepDraws<Word>& draws, std::uint64_t trial, TrialState& state,
                                         Counter& counter, const Word* in_sight = nullptr) {
        const MarchParts parts = MarchParts::of(draws.plan, draws.plan.erratic, in_sight);
        for (int first = 0; first < ring_.shape.words; first += ring_.size())
            march_track(ring_, draws, first, slots_ + first, scratch_, parts, counter);
        if (state.event.step == state.step)
            state.event = mark_rare_erratic(draws.plan, slots_, trial, state.locusts, state.event);
        switch_arena(ring_, draws, slots_, counter);
    }

  protected:
    [[nodiscard]] __device__ Slot<Word>* cells() const { return slots_; }

  private:
    Ring<false> ring_;
    Slot<Word>* slots_;
    TrackScratch<Word>* scratch_;
};

}  // namespace ringmarch::detail
