#pragma once

/// What the variants add to the phases of a team.

#include "block/team_march.cuh"
#include "rules/conflicts.hpp"
#include "rules/reversal.hpp"
#include "rules/sight.hpp"

namespace ringmarch::detail {

/// The cells that the words of one track have shown.
template <class Team>
struct ShownTrack {
    Team& team;
    int first;

    __device__ Cells<Word> operator[](int index) const {
        return {team.along(first + index, &Board::cw), team.along(first + index, &Board::ccw)};
    }
};

/// Before the claims. It notes the word's cells in sight, and returns its march coins.
template <class Team>
__device__ __forceinline__ Word vary_march(Team& team, const Shape& shape, const Site& site, const MarkedDraws& draws) {
    static_assert(Team::one_word || !Team::one_warp, "the rules read other words at their own pace");
    const Variants& variants = draws.plan().variants;
    const Ring<Team::one_word> ring{shape};
    const Place place = Team::one_word ? ring.place(0) : site.place;
    const ShownTrack<Team> track{team, site.first};
    team.own(site.word, &Board::spare) =
        variants.sight > 0 ? cells_in_sight(ring, place, track, variants.sight) : all_cells;
    const Word coins = draws.march_coins(site.drawn);
    const Word conflicts = variants.unfair ? conflicts_in(place, track) : 0;
    if (conflicts == 0) return coins;
    const auto marks = [&](const ConflictChance& chance)
                           RINGMARCH_LAMBDA { return draws.conflict_marks(chance, conflicts, site.word); };
    const Verdicts<Word> verdicts = verdicts_on(variants.conflicts, ring, place, track, conflicts, marks);
    return pick(verdicts.cells, verdicts.clockwise, coins);
}

/// After the look.
template <class Team>
__device__ __forceinline__ void keep_threats_in_sight(Team& team, const Site& site) {
    team.own(site.word, &Board::rational) &= team.own(site.word, &Board::spare);
}

/// After the switches. It ends with a barrier, since the next step may draw anew.
template <class Team>
__device__ __forceinline__ void turn_some_round(Team& team, const MarkedDraws& draws) {
    team.each([&](const Site& site) RINGMARCH_LAMBDA {
        const Cells<Word> cells = turned_round(cells_of(team, site), draws.reversing(site.drawn));
        show_cells(team, site, cells.cw, cells.ccw);
    });
    team.sync();
}

}  // namespace ringmarch::detail
