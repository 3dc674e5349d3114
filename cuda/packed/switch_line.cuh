#pragma once

/// The vertical phase as an assembly line. Marched tracks go in from the lowest up; while one aims, the one below it
/// settles and the one below that switches and comes out. So only the cells of an arena are ever stored.

#include "device_platform.cuh"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

/// `Size` words of each track go in. Only `WholeTracks` show who is barred; otherwise `push` must be told.
template <int Size, SwitchKinds Kinds = SwitchKinds{true, true}, bool WholeTracks = true>
class SwitchLine {
  public:
    using Track = std::array<Slot<Word>, Size>;
    using Coins = std::array<Word, Size>;

    /// How many tracks go in after one before it comes out.
    static constexpr int length = 3;

    /// What lies past the outer tracks: no cell is free, and nobody moves.
    __device__ __forceinline__ static Track wall() {
        Track track{};
        for (Slot<Word>& slot : track) slot.cw = all_cells;
        return track;
    }

    /// `coins` are those of the track that went in before `above`, and `barred` is of the one before that.
    template <class Counter>
    __device__ __forceinline__ Track push(const Track& above, const Coins& coins, Counter& counter, Word barred = 0) {
        std::array<Aims<Word>, Size> aims;
        Cells<Word> newcomers{};
        for (int index = 0; index < Size; ++index) {
            aims[index] = take_aim(aiming_[index], openings_of(settling_[index], Kinds),
                                   openings_of(above[index], Kinds), coins[index], Kinds);
            const Cells<Word> own = rational_newcomers(carried_[index].rising_to_settling, aims[index].down);
            newcomers = {newcomers.cw | own.cw, newcomers.ccw | own.ccw};
        }
        if (WholeTracks) barred = barred_by(newcomers, bare_track(openings_of(settling_[0], Kinds)));
        Track done = switching_;
        for (int index = 0; index < Size; ++index) {
            Carried& carried = carried_[index];
            const Arrivals<Word> arrivals =
                settle_arrivals(carried.rising_to_settling, aims[index].down, barred, carried.coins);
            const Word leaving = carried.sunk | arrivals.rising;
            counter.count_switches(leaving, Kinds.erratic ? done[index].erratic : 0);
            switch_tracks(done[index], leaving, carried.arrivals);
            carried = {aims[index].up, carried.rising_to_aiming, coins[index], arrivals, carried.arrivals.sinking};
        }
        switching_ = settling_;
        settling_ = aiming_;
        aiming_ = above;
        return done;
    }

  private:
    struct Carried {
        Movers<Word> rising_to_aiming;
        Movers<Word> rising_to_settling;
        Word coins;               ///< Of the settling track.
        Arrivals<Word> arrivals;  ///< On the switching track,
        Word sunk;                ///< and those that left it downward.
    };

    Track aiming_ = wall();
    Track settling_ = wall();
    Track switching_ = wall();
    std::array<Carried, Size> carried_{};
};

}  // namespace ringmarch::detail
