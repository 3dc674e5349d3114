#pragma once

/// The passes of the vertical phase.

#include "engines/cpu/step/group.hpp"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

// The vertical phase in three passes, for any group. A full track on each side walls the arena in.

template <class W>
RINGMARCH_INLINE Slot<W> read_slot(const Planes& planes, const Elements<W>& site) {
    const Cells<W> here = site.locusts(planes);
    return {here.cw,
            here.ccw,
            site.read(planes.erratic) & (here.cw | here.ccw),
            site.read(planes.threatened),
            site.read(planes.safe_cw),
            site.read(planes.safe_ccw),
            W(0)};
}

template <class W>
RINGMARCH_INLINE W bare_at(const Planes& planes, const Elements<W>& site) {
    return bare_track(openings_of(read_slot(planes, site), {false, true}));
}

/// The locusts that aim at a word.
template <class W>
struct Aiming {
    W from_below;
    W from_above;
};

/// Of those, the ones that come from `site`.
template <class W>
RINGMARCH_INLINE Movers<W> movers_of(const Planes& planes, const Elements<W>& site, const W& cells) {
    return {cells, site.read(planes.cw), ~site.read(planes.erratic)};
}

/// `Bars` is for tracks of one word, which show by themselves who is barred from them.
template <bool Bars, class W>
RINGMARCH_INLINE Arrivals<W> arrivals_at(const Planes& planes, const Elements<W>& site, std::ptrdiff_t track,
                                         const Aiming<W>& aiming, const W& coins) {
    Movers<W> rising = movers_of<W>(planes, {site.at - track}, aiming.from_below);
    Movers<W> sinking = movers_of<W>(planes, {site.at + track}, aiming.from_above);
    if (Bars && has_cells((rising.cells | sinking.cells) & bare_at(planes, site))) [[unlikely]] {
        const W barred = barred_by(rational_newcomers(rising, sinking), bare_at(planes, site));
        rising.cells = unbarred(rising, barred);
        sinking.cells = unbarred(sinking, barred);
    }
    return settle_arrivals(rising, sinking, W(0), coins);
}

template <SwitchKinds Kinds, class Group>
[[gnu::noinline]] void aim_all(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    const Word* const coins = group.switch_coins();
    const std::ptrdiff_t track = group.track_elements();
    each_vector<W>(group.elements(), [&](const Elements<W>& site) RINGMARCH_LAMBDA {
        const Aims<W> aims =
            take_aim(read_slot(planes, site), openings_of(read_slot<W>(planes, {site.at - track}), Kinds),
                     openings_of(read_slot<W>(planes, {site.at + track}), Kinds), site.read(coins), Kinds);
        site.write(planes.aiming_up, aims.up.cells);
        site.write(planes.aiming_down, aims.down.cells);
    });
}

/// Takes back the aims of the movers that are barred from the track of several words that begins at `first`.
template <int Stride, class W>
RINGMARCH_INLINE void bar_from_track(const Planes& planes, const Elements<W>& first, std::ptrdiff_t track) {
    const auto each_word = [&](const auto& visit) RINGMARCH_LAMBDA {
        for (std::ptrdiff_t at = first.at; at < first.at + track; at += Stride) {
            const Elements<W> below{at - track};
            const Elements<W> above{at + track};
            visit(at, movers_of(planes, below, below.read(planes.aiming_up)),
                  movers_of(planes, above, above.read(planes.aiming_down)));
        }
    };
    Cells<W> all{W(0), W(0)};
    each_word([&](std::ptrdiff_t /*at*/, const Movers<W>& rising, const Movers<W>& sinking) RINGMARCH_LAMBDA {
        const Cells<W> newcomers = rational_newcomers(rising, sinking);
        all = {all.cw | newcomers.cw, all.ccw | newcomers.ccw};
    });
    const W barred = barred_by(all, bare_at(planes, first));
    if (!has_cells(barred)) return;
    each_word([&](std::ptrdiff_t at, const Movers<W>& rising, const Movers<W>& sinking) RINGMARCH_LAMBDA {
        store(unbarred(rising, barred), planes.aiming_up + at - track);
        store(unbarred(sinking, barred), planes.aiming_down + at + track);
    });
}

template <class Group>
[[gnu::noinline]] void bar_from_long_tracks(const Group& group) {
    using V = typename Group::Vector;
    Planes planes = group.planes();
    const std::ptrdiff_t track = group.track_elements();
    if constexpr (Group::spread) {
        std::ptrdiff_t done = 0;
        each_vector<V>(group.elements(), [&](const Elements<V>& site) RINGMARCH_LAMBDA {
            const V aiming = site.read(planes.aiming_up - track) | site.read(planes.aiming_down + track);
            each_lane(lanes_of(is_nonzero(aiming & bare_at(planes, site))), [&](int index) RINGMARCH_LAMBDA {
                if (site.at + index < done) return;
                done = ((site.at + index) / track + 1) * track;
                bar_from_track<1, Word>(planes, {done - track}, track);
            });
        });
    } else {
        group.each_track([&](const Elements<V>& first) RINGMARCH_LAMBDA {
            if (has_cells(bare_at(planes, first))) bar_from_track<Group::trials>(planes, first, track);
        });
    }
}

template <bool Bars, class Group>
[[gnu::noinline]] void settle_all(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    const Word* const coins = group.switch_coins();
    const std::ptrdiff_t track = group.track_elements();
    each_vector<W>(group.elements(), [&](const Elements<W>& site) RINGMARCH_LAMBDA {
        const Arrivals<W> arrivals = arrivals_at<Bars, W>(
            planes, site, track, {site.read(planes.aiming_up - track), site.read(planes.aiming_down + track)},
            site.read(coins));
        site.write(planes.risen, arrivals.rising);
        site.write(planes.sunk, arrivals.sinking);
        site.write(planes.arriving_cw, arrivals.cw);
    });
}

template <class Group>
[[gnu::noinline]] void move_all(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    const std::ptrdiff_t track = group.track_elements();
    each_vector<W>(group.elements(), [&](const Elements<W>& site) RINGMARCH_LAMBDA {
        Slot<W> here = slot_of(site.locusts(planes));
        switch_tracks(here, site.read(planes.risen + track) | site.read(planes.sunk - track),
                      {site.read(planes.risen), site.read(planes.sunk), site.read(planes.arriving_cw)});
        site.write(planes, {here.cw, here.ccw});
    });
}

// The vertical phase in one pass, for tracks that fill a vector. It cannot bar movers from tracks of several words.

/// A mover's new cell is empty, so a switch swaps two cells. Returns the upper word; the lower is then final.
template <class W>
RINGMARCH_INLINE Cells<W> swap_cells(const Planes& planes, const Elements<W>& lower_site, const Cells<W>& lower,
                                     const Cells<W>& upper, const W& swapped) {
    const Cells<W> changes{(lower.cw ^ upper.cw) & swapped, (lower.ccw ^ upper.ccw) & swapped};
    lower_site.write(planes, {lower.cw ^ changes.cw, lower.ccw ^ changes.ccw});
    return {upper.cw ^ changes.cw, upper.ccw ^ changes.ccw};
}

/// Switches the words at one place of the ring, from the lowest track up. While one track aims, the one below
/// settles and the one below that switches, so that what they hand on stays in registers.
template <SwitchKinds Kinds, class Group>
RINGMARCH_HOT_PASS void switch_columns(const Group& group) {
    using W = typename Group::Vector;
    constexpr bool bars = Group::one_word && Kinds.rational;
    Planes planes = group.planes();
    const Word* const coins = group.switch_coins();
    const std::ptrdiff_t track = Group::one_word ? Group::trials : group.track_elements();
    const std::ptrdiff_t top = group.elements() - track;
    const auto slot = [&](std::ptrdiff_t at) RINGMARCH_LAMBDA { return read_slot<W>(planes, {at}); };
    const auto openings = [&](std::ptrdiff_t at) RINGMARCH_LAMBDA { return openings_of(slot(at), Kinds); };
    const auto coins_at = [&](std::ptrdiff_t at) RINGMARCH_LAMBDA { return load(As<W>{}, coins + at); };
    const auto settle = [&](std::ptrdiff_t at, const Aiming<W>& aiming, const W& own_coins)
                            RINGMARCH_LAMBDA { return arrivals_at<bars, W>(planes, {at}, track, aiming, own_coins); };
    each_vector<W>(track, [&](const Elements<W>& column) RINGMARCH_LAMBDA {
        // In a spread trial, the last column reaches into the next track.
        const auto in_track = less(lane_numbers(As<W>{}), W(static_cast<Word>(track - column.at)));
        const auto own = [&](const W& cells)
                             RINGMARCH_LAMBDA { return Group::spread ? where(in_track, cells) : cells; };
        // The two lowest tracks start the line off.
        W rising_to_below = take_aim(slot(column.at), {}, openings(column.at + track), W(0), Kinds).up.cells;
        const Aims<W> second = take_aim(slot(column.at + track), openings(column.at), openings(column.at + 2 * track),
                                        coins_at(column.at + track), Kinds);
        W rising_to_here = second.up.cells;
        W sunk = settle(column.at, {W(0), second.down.cells}, W(0)).sinking;
        Cells<W> two_below = column.locusts(planes);
        const auto climb = [&](std::ptrdiff_t below, const W& sinking, const W& own_coins) RINGMARCH_LAMBDA {
            const Arrivals<W> arrivals = settle(below, {rising_to_below, sinking}, own_coins);
            two_below = swap_cells<W>(planes, {below - track}, two_below, Elements<W>{below}.locusts(planes),
                                      own(sunk | arrivals.rising));
            sunk = arrivals.sinking;
        };
        for (std::ptrdiff_t at = column.at + 2 * track; at < top + track; at += track) {
            const Aims<W> aims = take_aim(slot(at), openings(at - track), openings(at + track), coins_at(at), Kinds);
            climb(at - track, aims.down.cells, coins_at(at - track));
            rising_to_below = std::exchange(rising_to_here, aims.up.cells);
        }
        climb(top + column.at, W(0), W(0));
        Elements<W>{top + column.at}.write(planes, two_below);
    });
}

}  // namespace ringmarch::detail
