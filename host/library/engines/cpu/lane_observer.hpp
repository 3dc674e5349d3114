#pragma once

#include <array>
#include <span>
#include <vector>

#include "engines/cpu/lane_arenas.hpp"
#include "engines/cpu/step/event_counts.hpp"
#include "rules/reading.hpp"

namespace ringmarch::detail {

/// Follows a range of trials through the steps asked for, its *stops*, and reads their observables at each.
/// Jumps take the lanes apart, so each has its own next stop.
template <class Group>
class LaneObserver {
    using W = typename Group::Lanes;

  public:
    LaneObserver(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally)
        : lanes_(plan, range, tally),
          plan_(plan),
          control_(control),
          tally_(tally),
          by_track_(plan.shape.tracks),
          events_(lanes_.group()) {}

    /// Returns false if it was cancelled.
    bool run() {
        const typename Group::Ring ring{plan_.shape};
        each_lane(lanes_.all_lanes, [&](int index) { refill(index); });
        while (lanes_.live() != 0 && !control_.cancelled()) {
            if (const Word due = lanes_.at_step(stop_low_, stop_high_); due != 0) {
                read(ring, due);
                continue;
            }
            if (plan_.jumps) jump_quiet_lanes(ring);
            step();
        }
        return !control_.cancelled();
    }

  private:
    /// A count in each lane that may pass 32 bits.
    struct Total {
        W low;
        W high;

        RINGMARCH_INLINE void add(W count) {
            low = low + count;
            high = high + where(less(low, count), W(1));
        }
        RINGMARCH_INLINE void clear(int index) {
            set_lane(low, index, 0);
            set_lane(high, index, 0);
        }
        [[nodiscard]] RINGMARCH_INLINE std::uint64_t in_lane(int index) const {
            return join(lane(low, index), lane(high, index));
        }
    };

    RINGMARCH_INLINE void step() {
        const bool stops_next = lanes_.at_step(stop_low_ - W(1), stop_high_ - where(is_zero(stop_low_), W(1))) != 0;
        if (stops_next) events_.before_march();
        lanes_.march();
        if (stops_next) totals_.moved.low = events_.movers();
        totals_.conflicts.add(events_.conflicts());
        lanes_.switch_tracks();
        if (!plan_.rational && !plan_.erratic) return;
        const Switches<W> switches = events_.switches();
        totals_.rational_switches.add(switches.rational);
        totals_.erratic_switches.add(switches.erratic);
    }

    void jump_quiet_lanes(const typename Group::Ring& ring) {
        const Word stable = lanes_.live() & lanes_of(is_zero(lanes_.group().census(ring).mixed));
        each_lane(lanes_.quiet_among(ring, stable), [&](int index) RINGMARCH_LAMBDA {
            lanes_.jump(ring, index, last_jump_before(control_.at[stops_[index]]));
        });
    }

    [[gnu::noinline]] void read(const typename Group::Ring ring, Word due) {
        const ArenaReading<W> all = read_arena(
            ring, lanes_.group().arenas(), [&](int track, W locusts) RINGMARCH_LAMBDA { by_track_[track] = locusts; });
        each_lane(due, [&](int index) RINGMARCH_LAMBDA {
            const ArenaReading<Word> arena{lane(all.locusts, index), lane(all.minority, index),
                                           lane(all.local_minorities, index), lane(all.segments, index),
                                           lane(all.mixed_tracks, index)};
            const Events<std::uint64_t> events{totals_.conflicts.in_lane(index),
                                               totals_.rational_switches.in_lane(index),
                                               totals_.erratic_switches.in_lane(index), totals_.moved.in_lane(index)};
            PowerSums* sums = tally_.sums_at(stops_[index]);
            for (const std::uint64_t value : values_of(arena, events, shares_[index])) sums++->add(value);
            for (const W& locusts : by_track_) sums++->add(lane(locusts, index));
            if (stops_[index] + 1 < control_.at.size()) {
                head_for(index, stops_[index] + 1);
            } else {
                refill(index);
            }
        });
    }

    void refill(int index) {
        if (!lanes_.refill(index, control_)) return;
        for (Total* total : {&totals_.conflicts, &totals_.rational_switches, &totals_.erratic_switches, &totals_.moved})
            total->clear(index);
        shares_[index] = Shares(lane(lanes_.locusts(), index));
        head_for(index, 0);
    }

    void head_for(int index, std::size_t stop) {
        stops_[index] = stop;
        set_lane(stop_low_, index, static_cast<Word>(control_.at[stop]));
        set_lane(stop_high_, index, static_cast<Word>(control_.at[stop] >> word_bits));
    }

    LaneArenas<Group> lanes_;
    Events<Total> totals_{};
    W stop_low_{};
    W stop_high_{};
    const Plan& plan_;
    const RunControl& control_;
    TallyBuilder& tally_;
    std::vector<W> by_track_;
    std::vector<Shares> shares_ = std::vector(Group::trials, Shares(0));
    EventCounts<Group> events_;
    std::array<std::size_t, lane_count<W>> stops_{};
};

}  // namespace ringmarch::detail
