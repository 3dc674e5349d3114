#pragma once

/// A thread's arena where tracks have more than two words, or more than one with variants. It is in shared memory,
/// where all tracks march and then each column switches.

#include "kernels.hpp"
#include "packed/thread_step.cuh"
#include "rules/quiet.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

// The vertical phase where one thread walks whole arenas, on tracks of several words. It comes after the march
// and, where they are rare, the marking of erratic locusts.

/// The aims of any word, from the slots around it.
template <class W>
RINGMARCH_INLINE Aims<W> aims_at(const StepDraws<W>& draws, const Slot<W>* arena, int word, SwitchKinds kinds) {
    const Shape& shape = draws.plan.shape;
    const bool has_below = word >= shape.track_words;
    const bool has_above = word + shape.track_words < shape.words;
    return take_aim(arena[word], has_below ? openings_of(arena[word - shape.track_words], kinds) : Openings<W>{},
                    has_above ? openings_of(arena[word + shape.track_words], kinds) : Openings<W>{},
                    has_below && has_above ? draws.switch_coins(word) : W(0), kinds);
}

/// Leaves in the first slot of each track whether rational movers are barred from it.
template <class W>
RINGMARCH_INLINE void find_barred_tracks(const StepDraws<W>& draws, Slot<W>* arena, SwitchKinds kinds) {
    const int size = draws.plan.shape.track_words;
    const int words = draws.plan.shape.words;
    for (int first = 0; first < words; first += size) {
        const W bare = bare_track(openings_of(arena[first], kinds));
        const int end = any(is_nonzero(bare)) ? first + size : first;
        Cells<W> all{W(0), W(0)};
        RINGMARCH_ROLLED
        for (int word = first; word < end; ++word) {
            const Cells<W> newcomers =
                rational_newcomers(word >= size ? aims_at(draws, arena, word - size, kinds).up : Movers<W>{},
                                   word + size < words ? aims_at(draws, arena, word + size, kinds).down : Movers<W>{});
            all = {all.cw | newcomers.cw, all.ccw | newcomers.ccw};
        }
        arena[first].spare = barred_by(all, bare);
    }
}

/// Switches the words at one place of the ring. `first` is always the first word of the track that goes into the line.
template <SwitchKinds Kinds, class Counter>
__device__ __forceinline__ void switch_column(const StepDraws<Word>& draws, Slot<Word>* arena, int index, int stride,
                                              int words, Counter& counter) {
    using Line = SwitchLine<1, Kinds, false>;
    Line line;
    const auto push = [&](int first, const typename Line::Track& track, Word coins, bool settles) RINGMARCH_LAMBDA {
        const Word barred = Kinds.rational && settles ? arena[first - 2 * stride].spare : 0;
        const Slot<Word> done = line.push(track, {coins}, counter, barred).front();
        if (first < Line::length * stride) return;
        arena[first - Line::length * stride + index].cw = done.cw;
        arena[first - Line::length * stride + index].ccw = done.ccw;
    };
    line.push({arena[index]}, {}, counter);
    line.push({arena[stride + index]}, {}, counter);
    for (int first = 2 * stride; first < words; first += stride)
        push(first, {arena[first + index]}, draws.switch_coins(first - stride + index), true);
    RINGMARCH_UNROLLED
    for (int past = 0; past < Line::length; ++past) push(words + past * stride, Line::wall(), 0, past < 2);
}

template <class Counter>
__device__ __forceinline__ void switch_arena(const Ring<false>& ring, const StepDraws<Word>& draws, Slot<Word>* arena,
                                             Counter& counter) {
    const SwitchKinds kinds{draws.plan.erratic, draws.plan.rational};
    if (kinds.rational) find_barred_tracks(draws, arena, kinds);
    with_constant_kinds(kinds, [&]<SwitchKinds Kinds>() RINGMARCH_LAMBDA {
        for (int index = 0; index < ring.size(); ++index)
            switch_column<Kinds>(draws, arena, index, ring.size(), ring.shape.words, counter);
    });
}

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
