#pragma once

#include "engines/cpu/lane_arenas.hpp"
#include "rules/reading.hpp"

namespace ringmarch::detail {

/// The observables of a group's arenas, and their way into the exact sums of a tally.
template <class Group>
class LaneReadings {
    using W = typename Group::Lanes;
    using V = typename Group::Column;

  public:
    explicit LaneReadings(const Group& group) : group_(group), by_track_(group.shape().tracks) {}

    /// Lane `index` has a new trial.
    void begin(int index, Word locusts) { shares_[index] = Shares(locusts); }

    RINGMARCH_INLINE void swap_lane(int index, LaneReadings& other, int other_index) {
        std::swap(shares_[index], other.shares_[other_index]);
    }

    /// Reads at least the arenas in `lanes`.
    [[gnu::noinline]] void take(Word lanes) {
        Planes planes = group_.planes();
        W* const by_track = by_track_.data();
        each_part<V, W>([&](int first) RINGMARCH_LAMBDA {
            if ((lanes >> first & all_lanes<V>) == 0) return;
            const auto keep = [&](int track, V locusts) RINGMARCH_LAMBDA { set_part(by_track[track], first, locusts); };
            set_fields(
                arenas_, first,
                read_arena(typename Group::Ring{group_.shape()}, PlanePointer<V, Group::trials>{&planes, first}, keep));
        });
    }

    /// Adds a lane's readings to `sums`, which has an entry for each curve.
    [[gnu::noinline]] void add_lane(int index, const Events<Wide<W>>& totals, PowerSums* sums) const {
        const Events<std::uint64_t> events{totals.conflicts.in_lane(index), totals.rational_switches.in_lane(index),
                                           totals.erratic_switches.in_lane(index), totals.moved.in_lane(index)};
        for (const std::uint64_t value : values_of(fields_of<Word>(arenas_, index), events, shares_[index]))
            sums++->add(value);
        for (const W& locusts : by_track_) sums++->add(lane(locusts, index));
    }

    /// The same for all lanes, at a fraction of the cost.
    [[gnu::noinline]] void add_all(const Events<Wide<W>>& totals, PowerSums* sums) const {
        const auto share = [&](const auto& locusts) RINGMARCH_LAMBDA { *sums++ += sum_shares(locusts); };
        const auto count = [&](const auto& counts) RINGMARCH_LAMBDA { *sums++ += sum_counts(counts); };
        each_observable(arenas_, totals, share, count);
        for (const W& locusts : by_track_) count(locusts);
    }

  private:
    [[nodiscard]] PowerSums sum_shares(const Wide<W>& locusts) const { return sum_shares(locusts.low); }
    [[nodiscard]] PowerSums sum_counts(const W& counts) const { return sum_counts(counts, zero_); }
    static PowerSums sum_counts(const Wide<W>& counts) { return sum_counts(counts.low, counts.high); }

    [[nodiscard, gnu::noinline]] PowerSums sum_shares(const W& locusts) const {
        PowerSums sums;
        for (int index = 0; index < Group::trials; ++index) sums.add(shares_[index].of(lane(locusts, index)));
        return sums;
    }

    [[gnu::noinline]] static PowerSums sum_counts(const W& low, const W& high) {
        // Up to this many bits, the squares of all lanes add up within a word.
        constexpr int small_bits = 13;
        V values(0);
        V squares(0);
        V large(0);
        RINGMARCH_UNROLLED
        for (int first = 0; first < Group::trials; first += lane_count<V>) {
            const V own = part_of<V>(low, first);
            values = values + own;
            squares = squares + own * own;
            large = large | (own >> small_bits) | part_of<V>(high, first);
        }
        if (!has_cells(large)) return {sum_of_lanes(values), {sum_of_lanes(squares), 0}};
        PowerSums sums;
        for (int index = 0; index < Group::trials; ++index) sums.add(join(lane(low, index), lane(high, index)));
        return sums;
    }

    ArenaReading<W> arenas_{};
    W zero_{};
    const Group& group_;
    std::vector<W> by_track_;
    std::vector<Shares> shares_ = std::vector(Group::trials, Shares(0));
};

/// Lanes that keep in step are read together, which is far cheaper than one by one. Jumping and sorting take them
/// apart, and pay only where the steps asked for lie far enough from each other.
RINGMARCH_INLINE bool lets_lanes_drift(const Plan& plan, std::span<const std::uint64_t> at) {
    return at.back() / at.size() >= (plan.jumps ? 8U : 256U);
}

/// Follows trials through the steps asked for, its *stops*, and reads their observables at each.
template <class Group>
class LaneObserver {
    using W = typename Group::Lanes;

  public:
    LaneObserver(const Plan& plan, StartsOf<Group>& starts, const RunControl& control, TallyBuilder& tally)
        : arenas_(plan, starts),
          readings_(arenas_.group()),
          plan_(plan),
          control_(control),
          tally_(tally),
          events_(arenas_.group()),
          jumps_(plan.jumps && (Group::trials == 1 || lets_lanes_drift(plan, control.at))) {}

    void fill() {
        refill_all();
        read_due_lanes();
    }

    [[gnu::noinline]] void step() {
        const Wide<W> last_steps = progress_.stop_step - Wide<W>::everywhere(1);
        if (jumps_ && arenas_.is_calm()) arenas_.jump(last_steps);
        const bool stops = arenas_.at_step(last_steps) != 0;
        if (stops) events_.before_march();
        arenas_.march();
        if (stops) progress_.totals.moved.low = events_.movers();
        add(progress_.totals.conflicts, events_.conflicts());
        arenas_.switch_tracks();
        if (plan_.rational || plan_.erratic) {
            const Switches<W> switches = events_.switches();
            add(progress_.totals.rational_switches, switches.rational);
            add(progress_.totals.erratic_switches, switches.erratic);
        }
        if (plan_.calm_steps) arenas_.take_census();
        if (stops) read_due_lanes();
    }

    RINGMARCH_INLINE void swap_lane(int index, LaneObserver& other, int other_index) {
        arenas_.swap_lane(index, other.arenas_, other_index);
        swap_lanes<W>(progress_, index, other.progress_, other_index);
        readings_.swap_lane(index, other.readings_, other_index);
    }

    [[nodiscard]] const LaneArenas<Group>& arenas() const { return arenas_; }

  private:
    template <class Lanes>
    struct Progress {
        Lanes stop;  ///< The next one, by its place among them.
        Wide<Lanes> stop_step;
        Events<Wide<Lanes>> totals;
    };

    RINGMARCH_INLINE static void add(Wide<W>& total, const W& count) { total = total + Wide<W>{count, W(0)}; }

    /// A new trial may be due at once.
    [[gnu::noinline]] void read_due_lanes() {
        for (Word due = 0; !control_.cancelled() && (due = arenas_.at_step(progress_.stop_step)) != 0;) {
            readings_.take(due);
            if constexpr (Group::trials > 1) {
                const Word stop = lane(progress_.stop, 0);
                if ((due & lanes_of(equal(progress_.stop, W(stop)))) == all_lanes<W>) {
                    pass_together(stop);
                    continue;
                }
            }
            each_lane(due, [&](int index) RINGMARCH_LAMBDA { pass_alone(index, lane(progress_.stop, index)); });
        }
    }

    RINGMARCH_INLINE void pass_together(Word stop) {
        readings_.add_all(progress_.totals, tally_.sums_at(stop));
        if (stop + 1 == control_.at.size()) return refill_all();
        progress_.stop = W(stop + 1);
        progress_.stop_step = Wide<W>::everywhere(control_.at[stop + 1]);
    }

    RINGMARCH_INLINE void pass_alone(int index, Word stop) {
        readings_.add_lane(index, progress_.totals, tally_.sums_at(stop));
        stop + 1 == control_.at.size() ? refill(index) : head_for(index, stop + 1);
    }

    void refill_all() {
        for (int index = 0; index < Group::trials; ++index) refill(index);
    }

    void refill(int index) {
        if (!arenas_.refill(index, control_)) return;
        set_fields(progress_, index, Progress<Word>{});
        readings_.begin(index, lane(arenas_.trials().locusts, index));
        head_for(index, 0);
    }

    RINGMARCH_INLINE void head_for(int index, Word stop) {
        set_lane(progress_.stop, index, stop);
        progress_.stop_step.set(index, control_.at[stop]);
    }

    LaneArenas<Group> arenas_;
    Progress<W> progress_{};
    LaneReadings<Group> readings_;
    const Plan& plan_;
    const RunControl& control_;
    TallyBuilder& tally_;
    EventCounts<Group> events_;
    bool jumps_;
};

}  // namespace ringmarch::detail
