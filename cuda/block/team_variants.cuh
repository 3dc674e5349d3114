#pragma once

/// How a team walks over its words for `rules/variants.hpp`.

#include "block/team_march.cuh"
#include "rules/variants.hpp"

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

/// For the passes before the march, which a thread takes at each of its words in turn.
template <class Team>
struct WordWalker {
    static_assert(Team::one_word || !Team::one_warp, "the rules read other words at their own pace");
    Team& team;
    const Shape& shape;
    const Site& site;
    const MarkedDraws& draws;
    Word coins = draws.march_coins(site.drawn);
    Word in_sight = all_cells;

    template <class Visit>
    __device__ __forceinline__ void each_place(const Visit& visit) const {
        const Ring<Team::one_word> ring{shape};
        visit(ring, Team::one_word ? ring.place(0) : site.place, ShownTrack<Team>{team, site.first}, site.word);
    }
    [[nodiscard]] __device__ __forceinline__ Word conflict_marks(int word, const ConflictChance& chance,
                                                                 Word conflicts) const {
        return draws.conflict_marks(chance, conflicts, word);
    }
    __device__ void set_verdicts(int /*word*/, const Verdicts<Word>& verdicts) {
        coins = pick(verdicts.cells, verdicts.clockwise, coins);
    }
    __device__ void set_in_sight(int /*word*/, Word cells) { in_sight = cells; }
};

/// For the pass after the switches. It ends with a barrier, since the next step may draw anew.
template <class Team>
struct TeamWalker {
    Team& team;
    const MarkedDraws& draws;

    template <class Change>
    __device__ __forceinline__ void change_cells(const Change& change) const {
        team.each([&](const Site& site) RINGMARCH_LAMBDA {
            const Cells<Word> cells = change(cells_of(team, site), draws.reversing(site.drawn));
            show_cells(team, site, cells.cw, cells.ccw);
        });
        team.sync();
    }
};

}  // namespace ringmarch::detail
