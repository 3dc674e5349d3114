#pragma once

/// The vertical phase in one pass, for tracks that fill a vector. It cannot bar movers from tracks of several words.

#include "engines/cpu/step/switch_passes.hpp"

namespace ringmarch::detail {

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
