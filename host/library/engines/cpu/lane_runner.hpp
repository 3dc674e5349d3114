#pragma once

#include <vector>

#include "engines/cpu/lane_arenas.hpp"
#include "engines/cpu/lane_observer.hpp"

namespace ringmarch::detail {

/// Runs a range of trials to their ends. A lane takes the next trial as soon as its own ends.
template <class W, bool OneWord, bool Controlled = false>
class LaneRunner {
  public:
    LaneRunner(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : lanes_(plan, range, tally), plan_(plan), tally_(tally), controls_(plan) {}

    /// Returns false if it was cancelled.
    bool run(const RunControl& control) {
        const Ring<OneWord> ring{plan_.shape};
        each_lane(lanes_.all_lanes, [&](int index) { refill(index, control); });
        while (lanes_.live() != 0 && !control.cancelled()) {
            step(ring);
            const Census<W> census = take_census(ring, arena().data());
            Word ended = lanes_.live() & lanes_of(has_ended(plan_, census, lanes_.locusts(), lanes_.moment()));
            if (plan_.jumps) ended |= jump_quiet_lanes(ring, lanes_.live() & ~ended & lanes_of(is_zero(census.mixed)));
            each_lane(ended, [&](int index) RINGMARCH_LAMBDA {
                const TrialResult result =
                    result_in_lane(plan_, census, lanes_.locusts(), index, lanes_.step_in(index));
                tally_.add(lanes_.trial_in(index), result);
                if constexpr (Controlled)
                    controls_.end(plan_, arena().data(), index, lane(lanes_.locusts(), index), result, tally_);
                refill(index, control);
            });
        }
        return !control.cancelled();
    }

    [[nodiscard]] const std::vector<Slot<W>>& arena() const { return lanes_.arena(); }

  private:
    [[gnu::noinline]] void step(const Ring<OneWord> ring) {
        if constexpr (Controlled) {
            LuckCounter<W> counter = controls_.counter(plan_);
            lanes_.step(ring, counter);
            controls_.add_step(counter);
        } else {
            lanes_.step(ring, NoCounter{});
        }
    }

    /// Returns the lanes that jumped to the step limit.
    Word jump_quiet_lanes(const Ring<OneWord>& ring, Word stable) {
        Word ended = 0;
        each_lane(lanes_.quiet_among(ring, stable), [&](int index) RINGMARCH_LAMBDA {
            if (lanes_.jump(ring, index, plan_.max_steps) == plan_.max_steps) ended |= Word{1} << index;
        });
        return ended;
    }

    void refill(int index, const RunControl& control) {
        if (lanes_.refill(index, control) && Controlled)
            controls_.begin(plan_, arena().data(), index, lane(lanes_.locusts(), index));
    }

    LaneArenas<W, OneWord> lanes_;
    const Plan& plan_;
    TallyBuilder& tally_;
    LaneControls<W, OneWord> controls_;
};

template <class W, bool OneWord>
bool run_lanes_for(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally) {
    if (plan.observed) return LaneObserver<W, OneWord>(plan, range, control, tally).run();
    if (plan.controlled) return LaneRunner<W, OneWord, true>(plan, range, tally).run(control);
    return LaneRunner<W, OneWord>(plan, range, tally).run(control);
}

template <class W>
bool run_lanes(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally) {
    return (plan.shape.track_words == 1 ? run_lanes_for<W, true> : run_lanes_for<W, false>)(plan, range, control,
                                                                                            tally);
}

template <class W>
Word draw_only(const Plan& plan, std::uint64_t steps) {
    std::vector<W> words(std::size_t{4} * plan.step_words.calls);
    Moment<W> moment{};
    W mixed = W(0);
    for (std::uint64_t step = 0; step < steps; ++step) {
        StepDraws<W>{plan, moment, words.data()}.fill_all();
        mixed = mixed ^ words.back();
        tick(moment);
    }
    return lane(mixed, 0);
}

}  // namespace ringmarch::detail
