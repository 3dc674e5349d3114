#pragma once

/// On tracks of several words, a word's *sight* is what one side sees of its outermost locust: 0 for none, 1 if that
/// heads away, 2 if it is oncoming, and 3 if it is so steadily. Empty words pass on the sights of their neighbours.

#include "engines/cpu/step/group.hpp"
#include "rules/slot.hpp"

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

/// The empty words of a spread trial, in order, and their indices in their tracks.
struct EmptyWords {
    const Word* words;
    const Word* indices;
    Word count;
};

/// Visits only those, upward if `Direction` is 1 and downward if it is -1. `blind` has room for a number for each.
template <int Direction>
RINGMARCH_INLINE bool pass_sights_among(const EmptyWords& empty, int track_words, Word* sights, Word* blind) {
    const auto first = static_cast<Word>(Direction > 0 ? 0 : track_words - 1);
    const auto stays_blind = [&](Word entry) RINGMARCH_LAMBDA {
        Word* const own = sights + empty.words[entry];
        *own = own[(empty.indices[entry] == first ? track_words - 1 : -1) * Direction];
        return *own == 0;
    };
    Word* end = blind;
    for (Word done = 0; done < empty.count; ++done) {
        // A branch, so that no entry has to wait for the one before.
        if (const Word entry = Direction > 0 ? done : empty.count - 1 - done; stays_blind(entry)) [[unlikely]]
            *end++ = entry;
    }
    // Again, for the words whose nearest locust lies across the ring's seam.
    bool bare = false;
    for (; blind != end; ++blind) bare |= stays_blind(*blind);
    return bare;
}

/// After the march, which leaves the planes of its claims free.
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
        // Visiting only the empty words costs wrong branches at each seam, so it pays for more of them on long tracks.
        const int size = group.shape().track_words;
        if (4 * next.at < (size > 64 ? 3 : 2) * group.elements()) {
            const EmptyWords empty{planes.entering_cw, planes.entering_ccw, static_cast<Word>(next.at)};
            pass_sights_among<1>(empty, size, planes.sight_from_ahead, planes.lost);
            return pass_sights_among<-1>(empty, size, planes.sight_from_behind, planes.lost);
        }
    }
    return pass_sights_along(group);
}

}  // namespace ringmarch::detail
