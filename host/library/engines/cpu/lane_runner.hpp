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

}  // namespace ringmarch::detail
