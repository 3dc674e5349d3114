#pragma once

#include "block/active_trial.cuh"
#include "block/team_march.cuh"

namespace ringmarch::detail {

/// Counts nothing, in a plain run. `TeamControls` and `TeamEvents` have the same members.
struct NoTeamCounter {
    /// Whether trials go on past their goal.
    static constexpr bool observes = false;

    template <class Team>
    __device__ NoTeamCounter(const Plan& /*plan*/, const Shape& /*shape*/, Team& /*team*/) {}
    __device__ static void begin_march() {}
    __device__ static void count(const Site& /*site*/) {}
    __device__ static void count_switches(const Site& /*site*/, Word /*leaving*/) {}
    __device__ static void settle() {}
};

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

/// A trial's controls, by a team. Its words add their counts up by track, and its first warp turns those into the
/// step's terms.
template <class Team>
class TeamControls {
  public:
    static constexpr bool observes = false;

    /// For the active trial, before a barrier.
    __device__ TeamControls(const Plan& plan, const Shape& shape, Team& team)
        : plan_(plan), shape_(shape), team_(team) {
        if (threadIdx.x < Term::count) active().term_sums[threadIdx.x] = 0;
        if constexpr (!Team::one_warp) {
            RINGMARCH_ROLLED
            for (unsigned track = threadIdx.x; track < static_cast<unsigned>(shape.tracks); track += blockDim.x)
                team.track_counts()[track] = {};
        }
    }

    __device__ static void begin_march() {}
    __device__ static void count_switches(const Site& /*site*/, Word /*leaving*/) {}

    /// After the claims of a step that is sure to be made, and before its march.
    __device__ __forceinline__ void count(const Site& site) {
        const Word won = team_.own(site.word, &Board::won);
        const Word lost = team_.own(site.word, &Board::lost);
        if (Team::one_warp && !agreed((won | lost) != 0)) return;
        const Cells<Word> cells = cells_of(team_, site);
        TrackCounts<Word> counts{count_cells(cells.cw), count_cells(cells.ccw), count_cells(won), count_cells(lost)};
        if constexpr (!Team::one_word) counts = gathered_in_warp(site, counts);
        if constexpr (Team::one_warp) {
            StepCounts<Word> sums{};
            add_track<Team::one_word>(plan_, sums, site.track, counts);
            add_step(sums);
        } else if ((counts.cw | counts.ccw) != 0) {
            TrackCounts<Word>& track = team_.track_counts()[site.track];
            atomicAdd(&track.cw, counts.cw);
            atomicAdd(&track.ccw, counts.ccw);
            atomicAdd(&track.won, counts.won);
            atomicAdd(&track.lost, counts.lost);
        }
    }

    /// Takes in what several warps counted. It needs a barrier since they did, and another before they do again.
    __device__ __forceinline__ void settle() {
        if constexpr (!Team::one_warp) {
            if (agreed(threadIdx.x >= warp_size)) return;
            StepCounts<Word> sums{};
            RINGMARCH_ROLLED
            for (auto track = static_cast<int>(threadIdx.x); track < shape_.tracks; track += word_bits) {
                add_track<false>(plan_, sums, track, team_.track_counts()[track]);
                team_.track_counts()[track] = {};
            }
            add_step(sums);
        }
    }

    /// Adds what was counted to the trial's record.
    __device__ __forceinline__ static void store(TermSums<Word>& term_sums) {
        if (threadIdx.x >= Term::count) return;
        const std::uint64_t sum =
            join(term_sums.low[threadIdx.x], term_sums.high[threadIdx.x]) + active().term_sums[threadIdx.x];
        term_sums.low[threadIdx.x] = static_cast<Word>(sum);
        term_sums.high[threadIdx.x] = static_cast<Word>(sum >> word_bits);
    }

  private:
    /// The last of a track's lanes gets the counts of them all, and the others none.
    __device__ __forceinline__ TrackCounts<Word> gathered_in_warp(const Site& site, const TrackCounts<Word>& own) {
        const auto lane = static_cast<int>(threadIdx.x % warp_size);
        Word locusts = own.cw | own.ccw << 16;
        Word conflicts = own.won | own.lost << 16;
        RINGMARCH_ROLLED
        for (int distance = 1; distance < shape_.track_words && distance < word_bits; distance *= 2) {
            const bool is_on_track = distance <= lane && distance <= site.place.index;
            locusts += where(is_on_track, __shfl_up_sync(whole_warp, locusts, distance));
            conflicts += where(is_on_track, __shfl_up_sync(whole_warp, conflicts, distance));
        }
        if (lane != top_bit && site.ahead > site.word) return {};
        return {locusts & 0xFFFF, locusts >> 16, conflicts & 0xFFFF, conflicts >> 16};
    }

    /// `own` has this lane's share of the tracks.
    __device__ __forceinline__ void add_step(const StepCounts<Word>& own) {
        StepCounts<Word> sums{warp_total(own.conflicts), warp_total(own.lead_swing), 0, 0, 0, 0, 0, 0};
        if (agreed(plan_.global)) {
            sums.lead = warp_total(own.lead);
            sums.swing = warp_total(own.swing);
            sums.lead_by_height = warp_total(own.lead_by_height);
            sums.swing_by_height = warp_total(own.swing_by_height);
        } else {
            sums.stake = warp_total(own.stake);
            sums.staked_lead_swing = warp_total(own.staked_lead_swing);
        }
        const Terms<Word> terms = terms_of(plan_, sums, active().per_locust);
        Word term = 0;
        for (unsigned index = 0; index < Term::count; ++index) term = threadIdx.x == index ? terms[index] : term;
        if (threadIdx.x < Term::count) active().term_sums[threadIdx.x] += static_cast<std::int32_t>(term);
    }

    const Plan& plan_;
    const Shape& shape_;
    Team& team_;
};

}  // namespace ringmarch::detail
