#pragma once

/// On tracks of several words, a word's *sight* is what one side sees of its outermost locust: 0 for none, 1 if that
/// heads away, 2 if it is oncoming, and 3 if it is so steadily. Empty words pass on the sights of their neighbours.

#include "engines/cpu/step/group.hpp"
#include "ringmarch/rules/slot.hpp"

namespace ringmarch::detail {

/// Each part of `seen` is 0 or 1.
template <class W>
RINGMARCH_INLINE W sight_of(const W& occupied, const Oncoming<W>& seen) {
    return smaller(occupied, W(1)) + seen.now + seen.steadily;
}

template <class W>
RINGMARCH_INLINE Oncoming<W> seen_in(const W& sight) {
    const W now = sight >> 1;
    return {now, now & sight};
}

/// Walks along every track. Like the next two, it returns whether some track is empty.
template <class Group>
[[gnu::noinline]] bool pass_sights_along(const Group& group) {
    using W = typename Group::Column;
    Planes planes = group.planes();
    const std::ptrdiff_t last = group.track_elements() - Group::trials;
    const auto pass = [](W& carried, Word* sights, const Elements<W>& site) RINGMARCH_LAMBDA {
        const W own = site.read(sights);
        carried = select(is_zero(own), carried, own);
        site.write(sights, carried);
        return own;
    };
    W faintest(all_cells);
    group.each_track([&](const Elements<W>& first) RINGMARCH_LAMBDA {
        W upward(0);
        W downward(0);
        const auto was_empty = [&](std::ptrdiff_t offset) RINGMARCH_LAMBDA {
            return is_zero(smaller(pass(upward, planes.sight_from_ahead, {first.at + offset}),
                                   pass(downward, planes.sight_from_behind, {first.at + last - offset})));
        };
        for (std::ptrdiff_t offset = 0; offset <= last; offset += Group::trials) was_empty(offset);
        // Again, for the words whose nearest locust lies across the ring's seam.
        for (std::ptrdiff_t offset = 0; offset < last && any(was_empty(offset));) offset += Group::trials;
        faintest = smaller(faintest, upward);
    });
    return any(is_zero(faintest));
}

/// Visits only the `count` empty `words` of a spread trial, which have these `indices` in their tracks.
RINGMARCH_INLINE bool pass_sights_among(const Planes& planes, int track_words, const Word* words, const Word* indices,
                                        std::ptrdiff_t count) {
    const std::ptrdiff_t last = track_words - 1;
    Word* const upward = planes.sight_from_ahead;
    Word* const downward = planes.sight_from_behind;
    const auto leaves_some_blind = [&]() RINGMARCH_LAMBDA {
        Word faintest = all_cells;
        for (std::ptrdiff_t low = 0, high = count - 1; low < count; ++low, --high) {
            const Word behind = upward[words[low]] = upward[words[low] + (indices[low] == 0 ? last : -1)];
            const Word ahead = downward[words[high]] = downward[words[high] + (indices[high] == last ? -last : 1)];
            faintest = smaller(faintest, smaller(behind, ahead));
        }
        return faintest == 0;
    };
    // The second round is for the words whose nearest locust lies across the ring's seam.
    for (int round = 0; round < 2; ++round) {
        if (!leaves_some_blind()) return false;
    }
    return true;
}

template <class Group>
[[gnu::noinline]] bool pass_sights_on(const Group& group) {
    if constexpr (Group::spread) {
        using V = typename Group::Vector;
        Planes planes = group.planes();
        Elements<V> next{0};
        group.template each_index<V>([&](int at, const Word* indices, int /*first_index*/) RINGMARCH_LAMBDA {
            const auto occupied = is_nonzero(load(As<V>{}, planes.sight_from_ahead + at));
            const auto order = packing(occupied);
            next.write(planes.entering_cw, reordered(lane_numbers(As<V>{}) + V(static_cast<Word>(at)), order));
            next.write(planes.entering_ccw, reordered(load(As<V>{}, indices), order));
            next.at += lane_count<V> - count_cells(lanes_of(occupied));
        });
        if (3 * next.at < group.elements())
            return pass_sights_among(planes, group.shape().track_words, planes.entering_cw, planes.entering_ccw,
                                     next.at);
    }
    return pass_sights_along(group);
}

}  // namespace ringmarch::detail
