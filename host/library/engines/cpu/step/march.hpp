#pragma once

/// The passes of the horizontal phase.

#include "engines/cpu/step/group.hpp"
#include "rules/look.hpp"
#include "rules/march.hpp"

namespace ringmarch::detail {

// The horizontal phase for tracks of one word, on which no element needs another.

template <class W>
RINGMARCH_INLINE Marched<W> marched_word(const ShortSite<W>& site, const Cells<W>& here, const W& coins,
                                         const W& stalled) {
    const Claims<W> claims =
        claims_of(site.cells(), here, site.moved_ahead(here.cw), site.moved_ahead(here.cw & ~stalled),
                  site.moved_back(here.ccw & ~stalled), coins);
    return marched_by(here, claims, {site.moved_back(claims.entering_cw), site.moved_ahead(claims.entering_ccw)},
                      site.moved_back(claims.lost));
}

template <class W>
RINGMARCH_INLINE Outlook<W> outlook_from(const ShortSite<W>& site, const Marched<W>& word) {
    return outlook_of(word, view_behind(word, seen_from_ahead(word)), view_ahead(word, seen_from_behind(word)),
                      {site.moved_ahead(word.cw), site.moved_back(word.ccw)},
                      where(is_zero(word.cw | word.ccw), W(all_cells)));
}

template <class W>
RINGMARCH_INLINE Marched<W> read_marched(const Elements<W>& site, const Planes& planes) {
    return {site.read(planes.cw), site.read(planes.ccw), site.read(planes.turned)};
}

template <class W>
RINGMARCH_INLINE void write(const Elements<W>& site, const Planes& planes, const Marched<W>& word) {
    site.write(planes.cw, word.cw);
    site.write(planes.ccw, word.ccw);
    site.write(planes.turned, word.turned);
}

template <class W>
RINGMARCH_INLINE void write(const Elements<W>& site, const Planes& planes, const Outlook<W>& outlook) {
    site.write(planes.threatened, outlook.threatened);
    site.write(planes.safe_cw, outlook.safe_cw);
    site.write(planes.safe_ccw, outlook.safe_ccw);
}

template <bool Stalls, class Group>
RINGMARCH_HOT_PASS void march_short_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    Shape shape = group.shape();
    group.template each_march_draw<W>([&](const Elements<W>& elements, const W& draw) RINGMARCH_LAMBDA {
        const ShortSite<W> site(shape, elements.at);
        write(site, planes,
              marched_word(site, site.locusts(planes), shared_coins(draw), Stalls ? site.read(planes.stalled) : W(0)));
    });
}

template <class Group>
RINGMARCH_HOT_PASS void look_along_short_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    Shape shape = group.shape();
    each_vector<W>(group.elements(), [&](const Elements<W>& elements) RINGMARCH_LAMBDA {
        const ShortSite<W> site(shape, elements.at);
        write(site, planes, outlook_from(site, read_marched(site, planes)));
    });
}

// On tracks of several words, a word's *sight* is what one side sees of its outermost locust: 0 for none, 1 if that
// heads away, 2 if it is oncoming, and 3 if it is so steadily. Empty words pass on the sights of their neighbours.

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

// The horizontal phase for tracks of several words. Each pass reads what the one before left beside it.

template <bool Stalls, class Group>
[[gnu::noinline]] void claim_on_long_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    group.template each_site<W>([&](const auto& site, const W& draw) RINGMARCH_LAMBDA {
        const Cells<W> here = site.locusts(planes);
        const W cw_behind = site.moved_ahead(here.cw, planes.cw);
        Cells<W> aimed{cw_behind, site.moved_back(here.ccw, planes.ccw)};
        if (Stalls) {
            const W stalled = site.read(planes.stalled);
            aimed = {aimed.cw & ~site.moved_ahead(stalled, planes.stalled),
                     aimed.ccw & ~site.moved_back(stalled, planes.stalled)};
        }
        const Claims<W> claims = claims_of(site.cells(), here, cw_behind, aimed.cw, aimed.ccw, shared_coins(draw));
        site.write(planes.entering_cw, claims.entering_cw);
        site.write(planes.entering_ccw, claims.entering_ccw);
        site.write(planes.won, claims.won);
        site.write(planes.lost, claims.lost);
    });
}

/// If it `Looks`, it also leaves the sights, and returns whether some word is empty.
template <bool Looks, class Group>
[[gnu::noinline]] bool march_long_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    W emptiest(all_cells);
    group.template each_site<W>([&](const auto& site, const W& /*draw*/) RINGMARCH_LAMBDA {
        const Claims<W> claims{site.read(planes.entering_cw), site.read(planes.entering_ccw), site.read(planes.won),
                               site.read(planes.lost)};
        const Cells<W> left{site.moved_back(claims.entering_cw, planes.entering_cw),
                            site.moved_ahead(claims.entering_ccw, planes.entering_ccw)};
        const Marched<W> word =
            marched_by(site.locusts(planes), claims, left, site.moved_back(claims.lost, planes.lost));
        write(site, planes, word);
        if (!Looks) return;
        const W occupied = word.cw | word.ccw;
        const W lowest = lowest_if_ccw(word);
        site.write(planes.sight_from_ahead, sight_of(occupied, seen_from_ahead(word)));
        site.write(planes.sight_from_behind,
                   sight_of<W>(occupied, {smaller(lowest, W(1)), smaller(lowest & ~word.turned, W(1))}));
        emptiest = smaller(emptiest, occupied);
    });
    return any(is_zero(emptiest));
}

/// Once every word has a sight, unless its track is empty.
template <class Group>
[[gnu::noinline]] void look_along_long_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    group.template each_site<W>([&](const auto& site, const W& /*draw*/) RINGMARCH_LAMBDA {
        const Marched<W> word = read_marched(site, planes);
        const W behind = site.behind(planes.sight_from_ahead);
        const Oncoming<W> ahead = seen_in(site.ahead(planes.sight_from_behind));
        write(site, planes,
              outlook_of(word, view_behind(word, seen_in(behind)),
                         view_ahead<W>(word, {ahead.now << top_bit, ahead.steadily << top_bit}),
                         {site.moved_ahead(word.cw, planes.cw), site.moved_back(word.ccw, planes.ccw)},
                         where(is_zero(behind), W(all_cells))));
    });
}

}  // namespace ringmarch::detail
