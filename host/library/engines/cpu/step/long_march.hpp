#pragma once

/// The horizontal phase for tracks of several words. Each pass reads what the one before left beside it.

#include "engines/cpu/step/short_march.hpp"
#include "engines/cpu/step/sights.hpp"

namespace ringmarch::detail {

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
