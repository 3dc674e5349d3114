#pragma once

#include <vector>

#include "engines/cpu/lane_arenas.hpp"
#include "engines/cpu/lane_observer.hpp"
#include "engines/cpu/step/spread.hpp"
#include "engines/cpu/vector_target.hpp"

namespace ringmarch::detail {

/// Runs a range of trials to their ends. A lane takes the next trial as soon as its own ends.
template <class Group>
class LaneRunner {
    using W = typename Group::Lanes;

  public:
    LaneRunner(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : lanes_(plan, range, tally), plan_(plan), tally_(tally), controls_(lanes_.group()) {}

    /// Once no more than `last_trials` are left, each of them is spread over the vector in turn.
    /// Returns false if it was cancelled.
    bool run(const RunControl& control, Word last_trials = 0) {
        each_lane(lanes_.all_lanes, [&](int index) { refill(index, control); });
        run_down_to(last_trials, control);
        if constexpr (Group::trials > 1) {
            if (lanes_.live() != 0 && !control.cancelled()) finish_spread(control);
        }
        return !control.cancelled();
    }

    [[nodiscard]] const Group& group() const { return lanes_.group(); }

  private:
    template <class>
    friend class LaneRunner;

    [[gnu::noinline]] void run_down_to(Word last_trials, const RunControl& control) {
        const typename Group::Ring ring{plan_.shape};
        while (count_cells(lanes_.live()) > last_trials && !control.cancelled()) {
            lanes_.march();
            if (plan_.controlled) controls_.add_step();
            lanes_.switch_tracks();
            const Census<W> census = group().census(ring);
            Word ended = lanes_.live() & lanes_of(has_ended(plan_, census, lanes_.locusts(), lanes_.moment()));
            if (plan_.jumps) ended |= jump_quiet_lanes(ring, lanes_.live() & ~ended & lanes_of(is_zero(census.mixed)));
            each_lane(ended, [&](int index) RINGMARCH_LAMBDA {
                const TrialResult result =
                    result_in_lane(plan_, census, lanes_.locusts(), index, lanes_.step_in(index));
                tally_.add(lanes_.trial_in(index), result);
                if (plan_.controlled) controls_.end(index, lane(lanes_.locusts(), index), result, tally_);
                refill(index, control);
            });
        }
    }

    void finish_spread(const RunControl& control) {
        LaneRunner<Spread<typename Group::Vector, Group::one_word>> single(plan_, {}, tally_);
        each_lane(lanes_.live(), [&](int index) RINGMARCH_LAMBDA {
            single.lanes_.take_over(lanes_, index);
            single.controls_.take_over(controls_, index);
            single.run_down_to(0, control);
        });
    }

    /// Returns the lanes that jumped to the step limit.
    Word jump_quiet_lanes(const typename Group::Ring& ring, Word stable) {
        Word ended = 0;
        each_lane(lanes_.quiet_among(ring, stable), [&](int index) RINGMARCH_LAMBDA {
            if (lanes_.jump(ring, index, plan_.max_steps) == plan_.max_steps) ended |= Word{1} << index;
        });
        return ended;
    }

    void refill(int index, const RunControl& control) {
        if (lanes_.refill(index, control) && plan_.controlled) controls_.begin(index, lane(lanes_.locusts(), index));
    }

    LaneArenas<Group> lanes_;
    const Plan& plan_;
    TallyBuilder& tally_;
    LaneControls<Group> controls_;
};

template <class Group>
bool run_lanes(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally, Word last_trials,
               Cells<Word>* last_arena) {
    if (plan.observed) return LaneObserver<Group>(plan, range, control, tally).run();
    LaneRunner<Group> runner(plan, range, tally);
    if (!runner.run(control, last_trials)) return false;
    const auto arena = runner.group().arena(0);
    for (int word = 0; last_arena != nullptr && word < plan.shape.words; ++word)
        last_arena[word] = {arena[word].cw, arena[word].ccw};
    return true;
}

template <class Group>
Word draw_only(const Plan& plan, std::uint64_t steps) {
    const Group group(plan);
    Moment<typename Group::Lanes> moment{};
    Word mixed = 0;
    for (std::uint64_t step = 0; step < steps; ++step) {
        group.draw(moment);
        mixed ^= group.planes().random[(std::ptrdiff_t{4} * plan.step_words.calls - 1) * Group::trials];
        tick(moment);
    }
    return mixed;
}

template <template <class, bool> class Group, class V>
inline constexpr std::array<Loops, 2> loops_of{{
    {Group<V, true>::trials, run_lanes<Group<V, true>>, draw_only<Group<V, true>>},
    {Group<V, false>::trials, run_lanes<Group<V, false>>, draw_only<Group<V, false>>},
}};

}  // namespace ringmarch::detail
