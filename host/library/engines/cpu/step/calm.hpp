#pragma once

/// The passes for *calm* tracks, which have at most one heading. They need no coin to march, and nobody on them is
/// threatened.

#include "engines/cpu/step/short_march.hpp"

namespace ringmarch::detail {

/// A locust stays if the cell in front of it is occupied, and an empty cell is entered if a locust points at it.
template <class W>
RINGMARCH_INLINE Marched<W> calm_march(const ShortSite<W>& site, const Cells<W>& here) {
    const W occupied = here.cw | here.ccw;
    const W behind = site.moved_ahead(occupied);
    const W differing = behind ^ site.moved_back(occupied);
    const W marched = (behind ^ (differing & (occupied ^ where(is_zero(here.cw), W(all_cells))))) & site.cells();
    const W ccw = where(is_zero(here.cw), marched);
    return {marched ^ ccw, ccw, W(0)};
}

/// Every empty cell that nobody points at is safe for the track's heading.
template <class W>
RINGMARCH_INLINE Outlook<W> calm_outlook(const ShortSite<W>& site, const Marched<W>& word) {
    return {W(0), where(is_zero(word.ccw), ~(word.cw | site.moved_ahead(word.cw))),
            where(is_zero(word.cw), ~(word.ccw | site.moved_back(word.ccw)))};
}

template <class Group>
[[gnu::noinline]] void march_calm_short_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    Shape shape = group.shape();
    each_vector<W>(group.elements(), [&](const Elements<W>& elements) RINGMARCH_LAMBDA {
        const ShortSite<W> site(shape, elements.at);
        write(site, planes, calm_march(site, site.locusts(planes)));
    });
}

/// What the erratic locusts of each trial need: with 0 none has a free cell, and with 1 no coin matters. That takes one
/// with two free cells, or movers in two words.
template <class Group>
[[gnu::noinline]] typename Group::Lanes weigh_erratic_switches(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    const std::ptrdiff_t track = group.track_elements();
    const auto occupied = [&](const Elements<W>& site)
                              RINGMARCH_LAMBDA { return site.read(planes.cw) | site.read(planes.ccw); };
    return group.template add_up<1>([&](const Elements<W>& site) RINGMARCH_LAMBDA {
        const W erratic = site.read(planes.erratic) & occupied(site);
        const W below = occupied({site.at - track});
        const W above = occupied({site.at + track});
        return std::array{smaller(erratic & ~(below & above), W(1)) + smaller(erratic & ~(below | above), W(1))};
    })[0];
}

}  // namespace ringmarch::detail
