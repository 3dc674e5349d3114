#pragma once

#include "engines/cpu/lane_arenas.hpp"

namespace ringmarch::detail {

/// Runs trials to their ends. A lane takes the next trial as soon as its own ends.
template <class Group>
class LaneRunner {
    using W = typename Group::Lanes;

  public:
    LaneRunner(const Plan& plan, StartsOf<Group>& starts, const RunControl& control, TallyBuilder& tally)
        : arenas_(plan, starts),
          controls_(arenas_.group()),
          jump_limit_(Wide<W>::everywhere(last_jump_before(plan.max_steps))),
          plan_(plan),
          control_(control),
          tally_(tally) {}

    void fill() {
        each_lane(all_lanes<W>, [&](int index) RINGMARCH_LAMBDA { refill(index); });
    }

    RINGMARCH_HOT_PASS void step() {
        // A calm step has no conflict, and so adds nothing to the controls.
        const bool calm = arenas_.is_calm();
        if (calm && plan_.jumps) arenas_.jump(jump_limit_);
        arenas_.march();
        if (!calm && plan_.controlled) controls_.add_step();
        arenas_.switch_tracks();
        each_lane(arenas_.take_census(), [&](int index) RINGMARCH_LAMBDA {
            const LaneTrials<Word> trial = fields_of<Word>(arenas_.trials(), index);
            const TrialResult result = arenas_.result_in(index);
            tally_.add(trial_of(trial.moment), result);
            if (plan_.controlled) controls_.end(index, trial.locusts, result, tally_);
            refill(index);
        });
    }

    RINGMARCH_INLINE void swap_lane(int index, LaneRunner& other, int other_index) {
        arenas_.swap_lane(index, other.arenas_, other_index);
        if (plan_.controlled) controls_.swap_lane(index, other.controls_, other_index);
    }

    /// Runs the trial in lane `index` of `other` to its end, in this group's one lane.
    template <class OtherGroup>
    void finish(const LaneRunner<OtherGroup>& other, int index) {
        arenas_.take_over(other.arenas_, index);
        controls_.take_over(other.controls_, index);
        while (arenas_.live() != 0 && !control_.cancelled()) step();
    }

    [[nodiscard]] const LaneArenas<Group>& arenas() const { return arenas_; }

  private:
    template <class>
    friend class LaneRunner;

    RINGMARCH_INLINE void refill(int index) {
        if (arenas_.refill(index, control_) && plan_.controlled)
            controls_.begin(index, lane(arenas_.trials().locusts, index));
    }

    LaneArenas<Group> arenas_;
    LaneControls<Group> controls_;
    Wide<W> jump_limit_;
    const Plan& plan_;
    const RunControl& control_;
    TallyBuilder& tally_;
};

// A calm step costs a fraction of a full one, and only before it can lanes jump. But it needs a group in which every
// trial is calm. So two groups trade trials: the calm ones gather in one and the mixed ones in the other. One of the
// two kinds always has enough to fill its group, until the range is used up.

/// `Runner` is what steps a group and ends its trials: a `LaneRunner` or a `LaneObserver`.
template <class Runner>
class LaneSorter {
  public:
    /// Unless it `sorts`, it has one group.
    template <class... Arguments>
    explicit LaneSorter(bool sorts, Arguments&... arguments) : mixed_(arguments...) {
        mixed_.fill();
        if (sorts) calm_.emplace(arguments...).fill();
    }

    RINGMARCH_INLINE void run_down_to(Word last_trials, const RunControl& control) {
        while (live_trials() > last_trials && !control.cancelled()) (calm_ ? sorted(*calm_) : mixed_).step();
    }

    template <class Visit>
    RINGMARCH_INLINE void each_runner(const Visit& visit) const {
        visit(mixed_);
        if (calm_) visit(*calm_);
    }

    [[nodiscard]] const Runner& first_runner() const { return mixed_; }
    [[nodiscard]] Word live_trials() const {
        return count_cells(mixed_.arenas().live()) + (calm_ ? count_cells(calm_->arenas().live()) : 0);
    }

  private:
    /// Returns the group that has more trials of its own kind.
    RINGMARCH_INLINE Runner& sorted(Runner& calm_runner) {
        const auto& mixed = mixed_.arenas();
        const auto& calm = calm_runner.arenas();
        const auto trade = [&](Word own_lanes, Word other_lanes) RINGMARCH_LAMBDA {
            if (own_lanes != 0 && other_lanes != 0) swap_pairs(own_lanes, calm_runner, other_lanes);
        };
        trade(mixed.calm(), calm.mixed());
        trade(mixed.calm(), calm.idle());
        trade(mixed.idle(), calm.mixed());
        return calm.mixed() == 0 && count_cells(calm.calm()) >= count_cells(mixed.mixed()) ? calm_runner : mixed_;
    }

    [[gnu::noinline]] void swap_pairs(Word own_lanes, Runner& other, Word other_lanes) {
        for (; own_lanes != 0 && other_lanes != 0; own_lanes &= own_lanes - 1, other_lanes &= other_lanes - 1)
            mixed_.swap_lane(std::countr_zero(own_lanes), other, std::countr_zero(other_lanes));
    }

    Runner mixed_;
    std::optional<Runner> calm_;
};

}  // namespace ringmarch::detail
