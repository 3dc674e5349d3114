#pragma once

/// The horizontal phase for tracks of one word, on which no element needs another.

#include "engines/cpu/step/group.hpp"
#include "rules/look.hpp"
#include "rules/march.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
