#pragma once

/// One step of one trial, by a whole block. All threads enter each phase, and it ends in a barrier.

#include "block_census.cuh"
#include "ringmarch/rules/erratic.hpp"
#include "ringmarch/rules/lane_switch.hpp"
#include "ringmarch/rules/look.hpp"
#include "ringmarch/rules/march.hpp"
#include "ringmarch/stream/step_draws.hpp"

namespace ringmarch::detail {

struct BlockStepper {
    const Plan& plan;
    const ThreadWords& words;
    const BlockWorkspace& work;
    BlockControl& control;

    __device__ __forceinline__ void step(std::uint64_t trial, std::uint64_t step, Word locusts) const {
        const StepDraws<Word> draws{plan, moment_of(trial, step), work.step_words};
        const bool rare_erratic_now = control.event.step == step;
        for (auto call = static_cast<int>(threadIdx.x); call < plan.step_words.calls;
             call += static_cast<int>(blockDim.x)) {
            draws.fill(call);
        }
        __syncthreads();

        march_phase(draws);
        if (rare_erratic_now) {
            if (threadIdx.x == 0) control.event = mark_rare_erratic(plan, work.slots, 0, trial, locusts, control.event);
            __syncthreads();
        }
        if (plan.rational) look_phase(draws);
        if (plan.rational || plan.erratic) switch_phase(draws);
    }

    /// Needs the track flags of the quiet arena. It leaves its last barrier to the step that follows.
    __device__ __forceinline__ void jump(std::uint64_t steps) const {
        words.each([&](const Site& site) {
            Slot<Word>& slot = work.slots[site.word];
            slot.spare = slot.cw | slot.ccw;
        });
        __syncthreads();
        const int turns = turns_in(plan.shape, steps);
        words.each([&](const Site& site) {
            const Word flags = work.track_flags[site.track];
            const Cells<Word> turned =
                turned_word(plan.shape, site.place, turns, has(flags, flag::cw), has(flags, flag::blocked),
                            [&](int index) { return work.slots[site.track_first + index].spare; });
            work.slots[site.word].cw = turned.cw;
            work.slots[site.word].ccw = turned.ccw;
        });
    }

  private:
    __device__ __forceinline__ void march_phase(const StepDraws<Word>& draws) const {
        clear_flags(words, work, control);
        if (plan.stalls) {
            words.each([&](const Site& site) {
                work.scratch[site.word].stalled = draws.stalled(site.word) & site.place.cells;
            });
            __syncthreads();
        }
        words.each([&](const Site& site) {
            claim_cells(site.place, work.slots + site.track_first, work.scratch + site.track_first,
                        draws.march_coins(site.word), plan.stalls);
        });
        __syncthreads();
        words.each([&](const Site& site) {
            march(site.place, work.slots + site.track_first, work.scratch + site.track_first);
            Slot<Word>& slot = work.slots[site.word];
            slot.erratic = draws.erratic(site.word) & (slot.cw | slot.ccw);
            work.beyond[site.word] = {{0, 0}, {0, 0}, all_cells};
        });
        __syncthreads();
    }

    /// Each occupied word shows its outermost locusts to the words on either side, up to the next occupied one.
    /// Empty words searching for themselves would take quadratic time on a long, sparse ring.
    __device__ __forceinline__ void show_ends(const Site& site) const {
        const Slot<Word>* track = work.slots + site.track_first;
        Beyond* beyond = work.beyond + site.track_first;
        const auto is_empty = [&](int index) { return (track[index].cw | track[index].ccw) == 0; };
        if (is_empty(site.place.index)) return;
        const Marched<Word> own{track[site.place.index].cw, track[site.place.index].ccw,
                                work.scratch[site.word].turned};
        int index = site.place.index;
        do {
            index = place_of(plan.shape, index).ahead;
            beyond[index].behind = seen_from_ahead(own);
            beyond[index].bare = 0;
        } while (is_empty(index));
        index = site.place.index;
        do {
            index = place_of(plan.shape, index).behind;
            beyond[index].ahead = seen_from_behind(own);
        } while (is_empty(index));
    }

    __device__ __forceinline__ void look_phase(const StepDraws<Word>& draws) const {
        words.each([&](const Site& site) { show_ends(site); });
        __syncthreads();
        words.each([&](const Site& site) {
            const Beyond& beyond = work.beyond[site.word];
            look_behind(work.slots[site.word], work.scratch[site.word], beyond.behind);
            look_ahead(site.place, work.slots + site.track_first, work.scratch[site.word], beyond.ahead, beyond.bare);
            work.slots[site.word].threatened &= draws.willing(site.word);
        });
        __syncthreads();
    }

    [[nodiscard]] __device__ __forceinline__ bool has_above(const Site& site) const {
        return site.track + 1 < plan.shape.tracks;
    }

    [[nodiscard]] __device__ __forceinline__ Movers<Word> rising_to(const Site& site) const {
        return site.track > 0 ? work.moves[site.word - plan.shape.track_words].aims.up : Movers<Word>{};
    }

    [[nodiscard]] __device__ __forceinline__ Movers<Word> sinking_to(const Site& site) const {
        return has_above(site) ? work.moves[site.word + plan.shape.track_words].aims.down : Movers<Word>{};
    }

    __device__ __forceinline__ void switch_phase(const StepDraws<Word>& draws) const {
        const SwitchKinds kinds{plan.erratic, plan.rational};
        words.each(
            [&](const Site& site) { work.moves[site.word].aims = aims_at(draws, work.slots, site.word, kinds); });
        __syncthreads();
        if (plan.rational) {
            words.each([&](const Site& site) {
                if (bare_track(openings_of(work.slots[site.word], kinds)) == 0) return;
                const Cells<Word> newcomers = rational_newcomers(rising_to(site), sinking_to(site));
                atomicOr(&work.track_flags[site.track],
                         where(newcomers.cw != 0, flag::newcomer_cw) | where(newcomers.ccw != 0, flag::newcomer_ccw));
            });
            __syncthreads();
        }
        words.each([&](const Site& site) {
            const Word flags = work.track_flags[site.track];
            const Word barred = barred_by<Word>({flags & flag::newcomer_cw, flags & flag::newcomer_ccw}, all_cells);
            const Word coins = site.track > 0 && has_above(site) ? draws.switch_coins(site.word) : 0;
            work.moves[site.word].arrivals = settle_arrivals(rising_to(site), sinking_to(site), barred, coins);
        });
        __syncthreads();
        words.each([&](const Site& site) {
            const int stride = plan.shape.track_words;
            const Word sunk = site.track > 0 ? work.moves[site.word - stride].arrivals.sinking : 0;
            const Word risen = has_above(site) ? work.moves[site.word + stride].arrivals.rising : 0;
            switch_tracks(work.slots[site.word], sunk | risen, work.moves[site.word].arrivals);
        });
        __syncthreads();
    }
};

}  // namespace ringmarch::detail
