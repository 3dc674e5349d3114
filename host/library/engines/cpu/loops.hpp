#pragma once

/// What each vector target compiles: the loops that run a whole range.

#include "engines/cpu/lane_observer.hpp"
#include "engines/cpu/lane_runner.hpp"
#include "engines/cpu/step/side_by_side.hpp"
#include "engines/cpu/step/spread.hpp"
#include "engines/cpu/vector_target.hpp"

namespace ringmarch::detail {

template <class Group>
bool run_lanes(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally, Word last_trials,
               Cells<Word>* last_arena) {
    StartsOf<Group> starts(plan, range, tally);
    // A lone trial stays in the first lane, where `last_arena` is read.
    const bool can_sort = Group::trials > 1 && range.size() > 1 && plan.calm_steps;
    if (plan.observed) {
        const bool sorts = can_sort && lets_lanes_drift(plan, control.at);
        LaneSorter<LaneObserver<Group>>(sorts, plan, starts, control, tally).run_down_to(0, control);
        return !control.cancelled();
    }
    // With a local goal, or with nobody erratic, a trial ends as soon as it is calm.
    LaneSorter<LaneRunner<Group>> lanes(can_sort && plan.global && plan.erratic, plan, starts, control, tally);
    lanes.run_down_to(last_trials, control);
    if constexpr (Group::trials > 1) {
        if (lanes.live_trials() > 0) {
            LaneRunner<Spread<typename Group::Vector, Group::one_word>> spread(plan, starts, control, tally);
            lanes.each_runner([&](const LaneRunner<Group>& runner) RINGMARCH_LAMBDA {
                each_lane(runner.arenas().live(), [&](int index) RINGMARCH_LAMBDA { spread.finish(runner, index); });
            });
        }
    }
    const auto arena = lanes.first_runner().arenas().group().arena(0);
    for (int word = 0; last_arena != nullptr && word < plan.shape.words; ++word)
        last_arena[word] = {arena[word].cw, arena[word].ccw};
    return !control.cancelled();
}

template <class Group>
Word draw_only(const Plan& plan, std::uint64_t steps) {
    const Group group(plan);
    Moment<typename Group::Lanes> moment{};
    Word mixed = 0;
    for (std::uint64_t step = 0; step < steps; ++step) {
        group.draw(moment, {0, plan.step_words.calls}, all_lanes<typename Group::Lanes>);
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
