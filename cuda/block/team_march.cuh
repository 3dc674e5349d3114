#pragma once

/// The horizontal phases, by a team. Each gathers what a rule reads of a word and its two neighbours, applies the
/// rule, and shows what others will read.

#include "block/site.cuh"
#include "marked_draws.cuh"
#include "rules/march.hpp"

namespace ringmarch::detail {

/// Three words of a track, in registers.
struct Window {
    enum Index : std::uint8_t { here, behind, ahead };

    /// Not a member, since nvcc keeps in local memory an object that holds the indices of its own arrays.
    __device__ static Place place(const Site& site) {
        return {here, behind, ahead, site.place.behind_top, site.place.top, site.place.cells};
    }

    std::array<Slot<Word>, 3> slots{};
    std::array<TrackScratch<Word>, 3> scratch{};
};

template <class Team>
__device__ __forceinline__ Cells<Word> cells_of(Team& team, const Site& site) {
    return {team.own(site.word, &Board::cw), team.own(site.word, &Board::ccw)};
}

template <class Team>
__device__ __forceinline__ void show_cells(Team& team, const Site& site, Word cw, Word ccw) {
    team.show(site.word, &Board::cw, cw);
    team.show(site.word, &Board::ccw, ccw);
}

template <class Team>
__device__ __forceinline__ Window own_cells(Team& team, const Site& site) {
    Window window;
    window.slots[Window::here].cw = team.own(site.word, &Board::cw);
    window.slots[Window::here].ccw = team.own(site.word, &Board::ccw);
    return window;
}

/// With the locusts of the two neighbours that head toward the word.
template <class Team>
__device__ __forceinline__ Window oncoming_cells(Team& team, const Site& site) {
    Window window = own_cells(team, site);
    window.slots[Window::behind].cw = team.along(site.behind, &Board::cw);
    window.slots[Window::ahead].ccw = team.along(site.ahead, &Board::ccw);
    return window;
}

template <class Team>
__device__ __forceinline__ void claim_word(Team& team, const Site& site, const MarkedDraws& draws, Word coins,
                                           bool stalls) {
    Window window = oncoming_cells(team, site);
    if (stalls && site.is_real()) {
        const auto stall = [&](Window::Index index, int word) RINGMARCH_LAMBDA {
            window.scratch[index].stalled = draws.stalled(word) & (window.slots[index].cw | window.slots[index].ccw);
        };
        stall(Window::here, site.word);
        stall(Window::behind, site.behind);
        stall(Window::ahead, site.ahead);
    }
    claim_cells(Window::place(site), window.slots.data(), window.scratch.data(), coins, stalls);
    const TrackScratch<Word>& claims = window.scratch[Window::here];
    team.show(site.word, &Board::entering_cw, claims.entering_cw);
    team.show(site.word, &Board::entering_ccw, claims.entering_ccw);
    team.show(site.word, &Board::lost, claims.lost);
    team.own(site.word, &Board::won) = claims.won;
}

template <class Team>
__device__ __forceinline__ Cells<Word> march_word(Team& team, const Site& site) {
    Window window = own_cells(team, site);
    TrackScratch<Word>& own = window.scratch[Window::here];
    own.entering_cw = team.own(site.word, &Board::entering_cw);
    own.entering_ccw = team.own(site.word, &Board::entering_ccw);
    own.won = team.own(site.word, &Board::won);
    own.lost = team.own(site.word, &Board::lost);
    window.scratch[Window::behind].entering_ccw = team.along(site.behind, &Board::entering_ccw);
    window.scratch[Window::ahead].entering_cw = team.along(site.ahead, &Board::entering_cw);
    window.scratch[Window::ahead].lost = team.along(site.ahead, &Board::lost);
    march(Window::place(site), window.slots.data(), window.scratch.data());
    const Slot<Word>& here = window.slots[Window::here];
    show_cells(team, site, here.cw, here.ccw);
    team.show(site.word, &Board::turned, own.turned);
    return {here.cw, here.ccw};
}

/// Returns whether the word's track is empty.
template <class Team>
__device__ __forceinline__ bool look_from_word(Team& team, const Site& site, const MarkedDraws& draws) {
    const auto marched = [&](int word) RINGMARCH_LAMBDA {
        return Marched<Word>{team.along(word, &Board::cw), team.along(word, &Board::ccw),
                             team.along(word, &Board::turned)};
    };
    const Nearest nearest = team.nearest(site);
    Window window = oncoming_cells(team, site);
    Slot<Word>& here = window.slots[Window::here];
    TrackScratch<Word>& own = window.scratch[Window::here];
    own.turned = team.own(site.word, &Board::turned);
    const Word bare = where(nearest.bare, site.place.cells);
    look_behind(here, own, seen_from_ahead(marched(nearest.behind)));
    look_ahead(Window::place(site), window.slots.data(), own, seen_from_behind(marched(nearest.ahead)), bare);
    team.own(site.word, &Board::rational) = here.threatened & draws.willing(site.drawn);
    team.show(site.word, &Board::safe_cw, here.safe_cw);
    team.show(site.word, &Board::safe_ccw, here.safe_ccw);
    return bare != 0;
}

}  // namespace ringmarch::detail
