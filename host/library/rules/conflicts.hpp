#pragma once

/// Conflicts that no fair coin decides: `clockwise_wins` and `backing`, on the state before the march. A conflict lies
/// on the cell of its `<`, as its coin does.

#include "rules/look.hpp"
#include "rules/nearest_word.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

template <class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE W conflicts_in(const Place& place, Pointer track) {
    return from_behind<Place, W>(place, track[place.index].cw, track[place.behind].cw) & track[place.index].ccw;
}

/// On the cells of the conflicts, whether each side is backed: in `>.><.>` only the `>` is.
template <bool OneWord, class Pointer, class W>
RINGMARCH_INLINE Cells<W> backed_sides(const Ring<OneWord>& ring, const Place& place, Pointer track, W conflicts) {
    const W cw = track[place.index].cw;
    const W ccw = track[place.index].ccw;
    // The look behind passes over the `>` of each conflict. None is the back of another `>`, since a `<` follows it.
    const W others = cw & ~(conflicts >> 1);
    const int lap = ring.shape.length;
    const auto behind =
        nearest_word<Side::behind>(ring, place, track, conflicts, lap, (conflicts & W(1)) << place.behind_top);
    const auto ahead = nearest_word<Side::ahead>(ring, place, track, conflicts, lap);
    return {reach_ahead(others, ~(others | ccw), seen_from_ahead<W>({behind.cw, behind.ccw, W(0)}).now),
            reach_behind(ccw, ~(cw | ccw), seen_from_behind<W>({ahead.cw, ahead.ccw, W(0)}).now)};
}

/// What takes the place of some march coins.
template <class W>
struct Verdicts {
    W cells;
    W clockwise;  ///< Counts only on those cells.
};

/// `marks(chance)` marks each of the `conflicts` with that chance.
template <bool OneWord, class Pointer, class W, class Marks>
RINGMARCH_INLINE Verdicts<W> verdicts_on(const ConflictRules& rules, const Ring<OneWord>& ring, const Place& place,
                                         Pointer track, W conflicts, const Marks& marks) {
    Verdicts<W> verdicts{W(0), W(0)};
    if (rules.biased) verdicts = {conflicts, marks(rules.clockwise_chance)};
    if (!rules.backing) return verdicts;
    const Cells<W> backed = backed_sides(ring, place, track, conflicts);
    const W by_backing = conflicts & (backed.cw ^ backed.ccw) & marks(rules.backing_chance);
    return {verdicts.cells | by_backing, pick(by_backing, backed.cw, verdicts.clockwise)};
}

/// The draw that two words share for their march coins, with the verdicts of the even one or the `odd` one in it.
template <class W>
RINGMARCH_INLINE W with_verdicts(W draw, int odd, const Verdicts<W>& verdicts) {
    const auto coin_bits = [odd](W cells) RINGMARCH_LAMBDA { return ((cells | (cells >> 1)) & W(even_cells)) << odd; };
    return pick(coin_bits(verdicts.cells), coin_bits(verdicts.cells & verdicts.clockwise), draw);
}

}  // namespace ringmarch::detail
