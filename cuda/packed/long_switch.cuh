#pragma once

/// The vertical phase where one thread walks whole arenas, on tracks of several words. It comes after the march
/// and, where they are rare, the marking of erratic locusts.

#include "packed/switch_line.cuh"
#include "stream/step_draws.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
