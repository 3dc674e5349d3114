#pragma once

/// The vertical phase where one thread walks whole arenas, on tracks of several words. It comes after `march_arena`
/// and, where they are rare, the marking of erratic locusts.

#include "ringmarch/rules/events.hpp"
#include "ringmarch/rules/switch_tracks.hpp"
#include "ringmarch/stream/step_draws.hpp"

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

/// Switches the words at one place of the ring, from the lowest track up. While one track aims, the one below
/// settles and the one below that switches, so that all they hand on stays in registers.
template <class W, class Counter>
RINGMARCH_INLINE void switch_column(const Ring<false>& ring, const StepDraws<W>& draws, Slot<W>* arena, int index,
                                    SwitchKinds kinds, Counter& counter) {
    const int stride = ring.size();
    const int last = ring.shape.words - stride + index;
    Openings<W> below = openings_of(arena[index], kinds);
    Openings<W> here = openings_of(arena[index + stride], kinds);
    Movers<W> rising_to_here = take_aim(arena[index], {}, here, W(0), kinds).up;
    Movers<W> rising_to_below{};
    W coins_below = W(0);
    Arrivals<W> two_below{};
    W sunk_from_two_below = W(0);

    const auto settle = [&](int word, const Movers<W>& rising, const Movers<W>& sinking, W coins) RINGMARCH_LAMBDA {
        return settle_arrivals(rising, sinking, kinds.rational ? arena[word - index].spare : W(0), coins);
    };
    const auto finish = [&](int word, W leaving, const Arrivals<W>& arrivals) RINGMARCH_LAMBDA {
        counter.count_switches(leaving, kinds.erratic ? arena[word].erratic : W(0));
        switch_tracks(arena[word], leaving, arrivals);
    };
    const auto climb = [&](int word, const Openings<W>& above, W coins) RINGMARCH_LAMBDA {
        const Aims<W> aims = take_aim(arena[word], below, above, coins, kinds);
        const Arrivals<W> arrivals = settle(word - stride, rising_to_below, aims.down, coins_below);
        if (word >= 2 * stride) finish(word - 2 * stride, sunk_from_two_below | arrivals.rising, two_below);
        sunk_from_two_below = two_below.sinking;
        two_below = arrivals;
        rising_to_below = rising_to_here;
        rising_to_here = aims.up;
        coins_below = coins;
        below = here;
        here = above;
    };
    for (int word = index + stride; word < last; word += stride) {
        climb(word, openings_of(arena[word + stride], kinds), draws.switch_coins(word));
    }
    climb(last, {}, W(0));
    const Arrivals<W> top = settle(last, rising_to_below, {}, W(0));
    finish(last - stride, sunk_from_two_below | top.rising, two_below);
    finish(last, two_below.sinking, top);
}

template <class W, class Counter>
RINGMARCH_INLINE void switch_arena(const Ring<false>& ring, const StepDraws<W>& draws, Slot<W>* arena,
                                   Counter& counter) {
    const SwitchKinds kinds{draws.plan.erratic, draws.plan.rational};
    if (kinds.rational) find_barred_tracks(draws, arena, kinds);
    const auto switch_all = [&](SwitchKinds constant) RINGMARCH_LAMBDA {
        for (int index = 0; index < ring.size(); ++index) switch_column(ring, draws, arena, index, constant, counter);
    };
    if (kinds.erratic && kinds.rational) {
        switch_all({true, true});
    } else if (kinds.erratic) {
        switch_all({true, false});
    } else if (kinds.rational) {
        switch_all({false, true});
    }
}

}  // namespace ringmarch::detail
