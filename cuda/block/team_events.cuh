#pragma once

#include "block/site.cuh"
#include "rules/events.hpp"

namespace ringmarch::detail {

/// An observed trial's events, by a team. Each thread counts those of its own words, so a step needs no meeting.
template <class Team>
class TeamEvents {
  public:
    static constexpr bool observes = true;

    __device__ TeamEvents(const Plan& /*plan*/, const Shape& /*shape*/, Team& team) : team_(team) {}

    __device__ void begin_march() { own_.sums.moved = 0; }
    __device__ static void settle() {}

    __device__ __forceinline__ void count(const Site& site) {
        TrackScratch<Word> claims{};
        claims.entering_cw = team_.own(site.word, &Board::entering_cw);
        claims.entering_ccw = team_.own(site.word, &Board::entering_ccw);
        claims.won = team_.own(site.word, &Board::won);
        claims.lost = team_.own(site.word, &Board::lost);
        own_.count_claims(claims);
    }

    __device__ __forceinline__ void count_switches(const Site& site, Word leaving) {
        own_.count_switches(leaving, team_.own(site.word, &Board::erratic));
    }

    /// Adds what was counted to the trial's record. A launch is far too short for a warp's counts to wrap around.
    __device__ __forceinline__ void store(TrialEvents& total, bool at_last_step) const {
        add(total.conflicts, own_.sums.conflicts);
        add(total.rational_switches, own_.sums.rational_switches);
        add(total.erratic_switches, own_.sums.erratic_switches);
        add(total.moved, where(at_last_step, own_.sums.moved));
    }

  private:
    __device__ __forceinline__ static void add(unsigned long long& total, Word own) {
        const Word of_warp = warp_total(own);
        if (threadIdx.x % warp_size == 0) atomicAdd(&total, static_cast<unsigned long long>(of_warp));
    }

    Team& team_;
    EventCounter<Word> own_;
};

}  // namespace ringmarch::detail
