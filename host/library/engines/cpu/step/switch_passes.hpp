#pragma once

/// The vertical phase in three passes, for any group. A full track on each side walls the arena in.

#include "engines/cpu/step/group.hpp"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
