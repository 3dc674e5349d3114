#pragma once

/// What a block needs to know of whole tracks and of the whole arena, gathered as flags.

#include "block_workspace.cuh"
#include "ringmarch/rules/quiet.hpp"
#include "ringmarch/rules/stopping.hpp"

namespace ringmarch::detail {

namespace flag {
// A heading has two bits, for even and for odd columns: a census needs no more of its cells.
constexpr Word cw = 0b11;
constexpr int ccw_shift = 2;
constexpr Word ccw = cw << ccw_shift;
// Of a track.
constexpr Word blocked = 1 << 4;
constexpr Word roomy = 1 << 5;
constexpr Word newcomer_cw = 1 << 6;
constexpr Word newcomer_ccw = 1 << 7;
// Of the arena.
constexpr Word mixed = 1 << 8;
constexpr Word unsettled = 1 << 9;
constexpr Word out_of_time = 1 << 10;
}  // namespace flag

__device__ __forceinline__ bool has(Word flags, Word any_of) { return (flags & any_of) != 0; }

__device__ __forceinline__ Word column_parities(Word cells) {
    return where(has(cells, even_cells), 0b01) | where(has(cells, ~even_cells), 0b10);
}

__device__ __forceinline__ Census<Word> census_of(Word arena_flags) {
    return {arena_flags & flag::cw, (arena_flags & flag::ccw) >> flag::ccw_shift, arena_flags & flag::mixed};
}

/// Returns the arena's flags, the same to every thread. All flags must be clear before.
__device__ __forceinline__ Word gather_flags(const Plan& plan, const ThreadWords& words, const BlockWorkspace& work,
                                             BlockControl& control, bool out_of_time) {
    words.each([&](const Site& site) {
        const Slot<Word>& slot = work.slots[site.word];
        Word flags = column_parities(slot.cw) | (column_parities(slot.ccw) << flag::ccw_shift);
        if (plan.jumps) {
            const Spacing<Word> spacing = spacing_of(site.place, work.slots + site.track_first);
            flags |= where(spacing.blocked != 0, flag::blocked) | where(spacing.roomy != 0, flag::roomy);
        }
        atomicOr(&work.track_flags[site.track], flags);
    });
    __syncthreads();

    Word flags = where(out_of_time, flag::out_of_time);
    words.each([&](const Site& site) {
        if (site.place.index != 0) return;
        const Word track = work.track_flags[site.track];
        flags |= (track & (flag::cw | flag::ccw)) | where(has(track, flag::cw) && has(track, flag::ccw), flag::mixed) |
                 where(has(track, flag::blocked) && has(track, flag::roomy), flag::unsettled);
    });
    if (flags != 0) atomicOr(&control.arena_flags, flags);
    __syncthreads();
    return control.arena_flags;
}

/// Needs a barrier since the flags were last read, and another before they are gathered again.
__device__ __forceinline__ void clear_flags(const ThreadWords& words, const BlockWorkspace& work,
                                            BlockControl& control) {
    words.each([&](const Site& site) {
        if (site.place.index == 0) work.track_flags[site.track] = 0;
    });
    if (threadIdx.x == 0) control.arena_flags = 0;
}

}  // namespace ringmarch::detail
