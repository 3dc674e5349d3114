#pragma once

/// The vertical phases, by a team.

#include "block/active_trial.cuh"
#include "block/team_march.cuh"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

/// The sum over this lane and those before it.
__device__ __forceinline__ Word running_total(Word count) {
    for (unsigned distance = 1; distance < warp_size; distance *= 2)
        count += where(threadIdx.x % warp_size >= distance, __shfl_up_sync(whole_warp, count, distance));
    return count;
}

/// For the step of the active trial's event, which it then moves on. Every warp walks the whole arena and marks its own
/// words.
template <class Team>
__device__ __forceinline__ void mark_rare_erratic(Team& team, const Plan& plan) {
    const std::uint64_t step = active().state.event.step;
    ErraticEvent event{step, active().state.event.rank};
    Word passed = 0;
    for (auto word = static_cast<int>(threadIdx.x % warp_size); agreed(event.step == step); word += word_bits) {
        const Word occupied = team.of(word, &Board::cw) | team.of(word, &Board::ccw);
        const Word through = passed + running_total(count_cells(occupied));
        const Word before = through - count_cells(occupied);
        passed = __shfl_sync(whole_warp, through, top_bit);
        while (agreed(event.step == step && event.rank < passed)) {
            if (team.owns(word) && event.rank >= before && event.rank < through)
                team.own(word, &Board::erratic) |= cell_of_rank(occupied, event.rank - before);
            event =
                next_erratic(plan.gaps, active().key, active().index, active().state.locusts, {step, event.rank + 1});
        }
    }
    team.meet();
    if (threadIdx.x == 0) {
        active().state.event.step = event.step;
        active().state.event.rank = event.rank;
    }
    __syncwarp();
}

template <class Team>
__device__ __forceinline__ Openings<Word> openings_at(Team& team, int word, bool exists) {
    Slot<Word> slot = slot_of<Word>({team.of(word, &Board::cw), team.of(word, &Board::ccw)});
    slot.safe_cw = team.of(word, &Board::safe_cw);
    slot.safe_ccw = team.of(word, &Board::safe_ccw);
    return exists ? openings_of(slot, {true, true}) : Openings<Word>{};
}

__device__ __forceinline__ Word switch_coins_at(const Site& site, const MarkedDraws& draws) {
    return site.has_below() && site.has_above() ? draws.switch_coins(site.word) : 0;
}

template <class Team>
__device__ __forceinline__ void aim_word(Team& team, const Site& site, const MarkedDraws& draws) {
    Slot<Word> here = slot_of(cells_of(team, site));
    here.erratic = team.own(site.word, &Board::erratic);
    here.threatened = team.own(site.word, &Board::rational);
    const Openings<Word> below = openings_at(team, site.below, site.has_below());
    const Openings<Word> above = openings_at(team, site.above, site.has_above());
    const Aims<Word> aims = take_aim(here, below, above, switch_coins_at(site, draws), {true, true});
    team.show(site.word, &Board::up, aims.up.cells);
    team.show(site.word, &Board::down, aims.down.cells);
    team.show(site.word, &Board::rational, aims.up.rational);
}

/// The movers that aim at a word.
struct Incoming {
    Movers<Word> rising;
    Movers<Word> sinking;
};

/// Which of them are rational counts only where some track is bare.
template <class Team>
__device__ __forceinline__ Incoming incoming_to(Team& team, const Site& site, bool some_bare) {
    const auto movers = [&](int word, bool exists, Plane aiming) RINGMARCH_LAMBDA {
        return Movers<Word>{where(exists, team.of(word, aiming)), team.of(word, &Board::cw),
                            some_bare ? team.of(word, &Board::rational) : 0};
    };
    return {movers(site.below, site.has_below(), &Board::up), movers(site.above, site.has_above(), &Board::down)};
}

template <class Team>
__device__ __forceinline__ void settle_word(Team& team, const Site& site, const MarkedDraws& draws, bool some_bare) {
    Word barred = 0;
    if (some_bare) {
        const Openings<Word> own{0, team.own(site.word, &Board::safe_cw), team.own(site.word, &Board::safe_ccw)};
        barred = barred_by<Word>({team.on_track(site, Flag::newcomer_cw), team.on_track(site, Flag::newcomer_ccw)},
                                 bare_track(own));
    }
    const Incoming incoming = incoming_to(team, site, some_bare);
    const Arrivals<Word> arrivals =
        settle_arrivals(incoming.rising, incoming.sinking, barred, switch_coins_at(site, draws));
    team.show(site.word, &Board::rising, arrivals.rising);
    team.show(site.word, &Board::sinking, arrivals.sinking);
    team.own(site.word, &Board::arriving_cw) = arrivals.cw;
}

template <class Team, class Counter>
__device__ __forceinline__ void switch_word(Team& team, const Site& site, Counter& counter) {
    const Word sunk = where(site.has_below(), team.of(site.below, &Board::sinking));
    const Word risen = where(site.has_above(), team.of(site.above, &Board::rising));
    counter.count_switches(site, sunk | risen);
    Slot<Word> here = slot_of(cells_of(team, site));
    switch_tracks(here, sunk | risen,
                  {team.own(site.word, &Board::rising), team.own(site.word, &Board::sinking),
                   team.own(site.word, &Board::arriving_cw)});
    show_cells(team, site, here.cw, here.ccw);
}

/// Needs the marched cells, and the safe ones, to be shown.
template <class Team, class Counter>
__device__ __forceinline__ void switch_words(Team& team, const MarkedDraws& draws, bool some_bare, Counter& counter) {
    team.each([&](const Site& site) RINGMARCH_LAMBDA { aim_word(team, site, draws); });
    team.sync();
    if (some_bare) {
        team.each([&](const Site& site) RINGMARCH_LAMBDA {
            const Incoming incoming = incoming_to(team, site, true);
            const Cells<Word> newcomers = rational_newcomers(incoming.rising, incoming.sinking);
            team.raise_on_track(site, Flag::newcomer_cw, newcomers.cw != 0);
            team.raise_on_track(site, Flag::newcomer_ccw, newcomers.ccw != 0);
        });
        team.sync();
        team.each([&](const Site& site) RINGMARCH_LAMBDA { settle_word(team, site, draws, true); });
    } else {
        team.each([&](const Site& site) RINGMARCH_LAMBDA { settle_word(team, site, draws, false); });
    }
    team.sync();
    team.each([&](const Site& site) RINGMARCH_LAMBDA { switch_word(team, site, counter); });
}

}  // namespace ringmarch::detail
