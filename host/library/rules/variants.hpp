#pragma once

/// The variants, as passes around the paper's step, so that a point pays only for those that it has. A quorum is in
/// `stopping.hpp`. Each engine supplies a *walker* over its own words:
///
/// - `each_place(visit)` calls `visit(ring, place, track, word)`, where `word` is the walker's name for one.
/// - `conflict_marks(word, chance, conflicts)` marks each of the conflicts with that chance.
/// - `set_verdicts(word, verdicts)` puts them in the place of the march coins, which the march then reads as ever.
/// - `set_in_sight(word, cells)` keeps those, and the look then drops each threat outside them.
/// - `change_cells(change)` replaces each word by `change(cells, marked)`, with the marks of the reversal chance.

#include "rules/look.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

enum class Side : std::uint8_t { behind, ahead };

template <class W>
struct NearestWord {
    W cw;
    W ccw;
    W offset;  ///< How many cells lie from its first cell to that of the word that asks, or the other way round.
};

/// The first word on one side of `place` that has a locust, around the ring; a `hidden` `>` of the very next word does
/// not count. The search gives up past an offset of `reach`, and is made only where `wanted` is nonzero.
template <Side Toward, bool OneWord, class Pointer, class W>
RINGMARCH_INLINE NearestWord<W> nearest_word(const Ring<OneWord>& ring, const Place& place, Pointer track, W wanted,
                                             int reach, W hidden = W(0)) {
    constexpr bool ahead = Toward == Side::ahead;
    int index = ahead ? place.ahead : place.behind;
    int offset = (ahead ? place.top : place.behind_top) + 1;
    NearestWord<W> found{track[index].cw & ~hidden, track[index].ccw, W(static_cast<Word>(offset))};
    if constexpr (!OneWord) {
        RINGMARCH_ROLLED
        while (offset <= reach) {
            const auto missing = both(is_nonzero(wanted), is_zero(found.cw | found.ccw));
            if (!any(missing)) break;
            const Place passed = ring.place(index);
            index = ahead ? passed.ahead : passed.behind;
            offset += (ahead ? passed.top : passed.behind_top) + 1;
            found = {select(missing, W(track[index].cw), found.cw), select(missing, W(track[index].ccw), found.ccw),
                     select(missing, W(static_cast<Word>(offset)), found.offset)};
        }
    }
    return found;
}

// Conflicts that no fair coin decides: `clockwise_wins` and `backing`, on the state before the march. A conflict lies
// on the cell of its `<`, as its coin does.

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

// A limited `sight`. It is judged before the march, and "threatened" is found after it. But two locusts that face each
// other can only move into the gap between them, so marking the whole gap lets the mark travel with both.

/// These cells, and up to `further` more below each.
template <class W>
RINGMARCH_INLINE W smeared_down(W cells, int further) {
    RINGMARCH_ROLLED
    for (int done = 0; done < further; done = 2 * done + 1)
        cells = cells | (cells >> (done < further - done ? done + 1 : further - done));
    return cells;
}

/// The position of the lowest of these cells, or 32 if there is none.
template <class W>
RINGMARCH_INLINE W first_position(W cells) {
    return count_cells((cells - W(1)) & ~cells);
}

/// The cells of a word from which a position, counted from its first cell, is at most `sight` ahead.
template <class W>
RINGMARCH_INLINE W cells_seeing(W position, W sight) {
    const W lowest = position - smaller(position, sight);
    return where(less(lowest, W(word_bits)), W(0) - one_cell(lowest));
}

/// The cells of each pair that faces each other within `sight`, and those between: at a sight of 3, `>..<.>...<` gives
/// `1111000000`. Other gaps may be marked too, but no threatened locust can end up in those.
template <bool OneWord, class Pointer, class W = WordOf<Pointer>>
RINGMARCH_INLINE W cells_in_sight(const Ring<OneWord>& ring, const Place& place, Pointer track, int sight) {
    const W cw = track[place.index].cw;
    const W occupied = cw | track[place.index].ccw;
    const W may_be_entered = occupied | track[place.behind].cw | track[place.ahead].ccw;
    const auto behind = nearest_word<Side::behind>(ring, place, track, may_be_entered, sight + word_bits);
    const auto ahead = nearest_word<Side::ahead>(ring, place, track, may_be_entered, sight + word_bits);
    const W range(static_cast<Word>(sight));
    const W next = ahead.offset + first_position(ahead.cw | ahead.ccw);
    const W first = OneWord ? next - ahead.offset : select(is_zero(occupied), next, first_position(occupied));

    const W seeing =
        cw & (smeared_down(occupied >> 1, sight < word_bits ? sight - 1 : top_bit) | cells_seeing(next, range));
    const W seen_first = smaller((behind.cw | behind.ccw) & cells_seeing(behind.offset + first, range), W(1));
    return seeing | (reach_ahead(seeing, ~occupied, seen_first) & ~cw);
}

// The passes.

/// After the draw.
template <class Walker>
RINGMARCH_INLINE void vary_march(const Variants& variants, Walker& walker) {
    if (variants.unfair) {
        const ConflictRules rules = variants.conflicts;  // Loaded once.
        walker.each_place([&](const auto& ring, const Place& place, auto track, const auto& word) RINGMARCH_LAMBDA {
            const auto conflicts = conflicts_in(place, track);
            if (!has_cells(conflicts)) return;
            const auto marks = [&](const ConflictChance& chance)
                                   RINGMARCH_LAMBDA { return walker.conflict_marks(word, chance, conflicts); };
            walker.set_verdicts(word, verdicts_on(rules, ring, place, track, conflicts, marks));
        });
    }
    if (const int sight = variants.sight; sight > 0) {
        walker.each_place([&](const auto& ring, const Place& place, auto track, const auto& word) RINGMARCH_LAMBDA {
            walker.set_in_sight(word, cells_in_sight(ring, place, track, sight));
        });
    }
}

/// The fourth phase, after the switches: the locusts on the marked cells turn round where they stand.
template <class Walker>
RINGMARCH_INLINE void turn_some_round(const Walker& walker) {
    walker.change_cells([]<class W>(const Cells<W>& here, W marked) RINGMARCH_LAMBDA {
        const W turning = marked & (here.cw | here.ccw);
        return Cells<W>{here.cw ^ turning, here.ccw ^ turning};
    });
}

}  // namespace ringmarch::detail
