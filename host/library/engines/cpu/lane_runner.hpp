#pragma once

#include <array>
#include <bit>
#include <vector>

#include "engines/cpu/start_pool.hpp"
#include "ringmarch/rules/erratic.hpp"
#include "ringmarch/rules/lane_march.hpp"
#include "ringmarch/rules/lane_switch.hpp"
#include "ringmarch/rules/quiet.hpp"

namespace ringmarch::detail {

/// Runs a range of trials, one in each lane of `W`. A lane takes the next trial as soon as its own ends.
template <class W, bool OneWord, bool Controlled = false>
class LaneRunner {
  public:
    LaneRunner(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : plan_(plan),
          tally_(tally),
          starts_(plan, range, tally),
          arena_(plan.shape.words),
          scratch_(plan.shape.track_words),
          step_words_(std::size_t{4} * plan.step_words.calls),
          controls_(plan) {}

    /// Returns false if it was cancelled.
    bool run(const RunControl& control) {
        const Ring<OneWord> ring{plan_.shape};
        each_lane((Word{1} << lane_count<W>)-1, [&](int index) { refill(index, control); });
        while (live_ != 0 && !control.cancelled()) {
            step(ring);
            const Census<W> census = take_census(ring, arena_.data());
            Word ended = live_ & lanes_of(has_ended(plan_, census, locusts_, moment_));
            if (plan_.jumps) ended |= jump_quiet_lanes(ring, live_ & ~ended & lanes_of(is_zero(census.mixed)));
            each_lane(ended, [&](int index) RINGMARCH_LAMBDA {
                const TrialResult result = result_in_lane(plan_, census, locusts_, index, step_in(index));
                tally_.add(trials_[index], result);
                if constexpr (Controlled)
                    controls_.end(plan_, arena_.data(), index, lane(locusts_, index), result, tally_);
                refill(index, control);
            });
        }
        return !control.cancelled();
    }

    [[nodiscard]] const std::vector<Slot<W>>& arena() const { return arena_; }

  private:
    [[gnu::noinline]] void step(const Ring<OneWord> ring) {
        Slot<W>* const arena = arena_.data();
        const StepDraws<W> draws{plan_, moment_, step_words_.data()};
        draws.fill_all();
        if constexpr (Controlled) {
            LuckCounter<W> counter = controls_.counter(plan_);
            march_arena(ring, draws, arena, scratch_.data(), counter);
            controls_.add_step(counter);
        } else {
            march_arena(ring, draws, arena, scratch_.data());
        }
        if (plan_.rare_erratic) {
            each_lane(live_ & lanes_of(is_at_step(moment_, event_low_, event_high_)), [&](int index) RINGMARCH_LAMBDA {
                expect(index,
                       mark_rare_erratic(plan_, arena, index, trials_[index], lane(locusts_, index), events_[index]));
            });
        }
        switch_arena(ring, draws, arena);
        tick(moment_);
    }

    /// Returns the lanes that jumped to the step limit.
    Word jump_quiet_lanes(const Ring<OneWord>& ring, Word stable) {
        Word ended = 0;
        const Word quiet = stable & lanes_of(is_zero(unsettled_tracks(ring, arena_.data())));
        each_lane(quiet, [&](int index) RINGMARCH_LAMBDA {
            const std::uint64_t target = end_of_quiet(plan_, events_[index]);
            jump_lane(ring, arena_.data(), index, target - step_in(index));
            set_moment(moment_, index, trials_[index], target);
            if (target == plan_.max_steps) ended |= Word{1} << index;
        });
        return ended;
    }

    void refill(int index, const RunControl& control) {
        const std::optional<PooledStart> start = starts_.take(arena_.data(), index, control);
        live_ &= ~(Word{1} << index);
        if (!start) return;
        live_ |= Word{1} << index;
        trials_[index] = start->trial;
        set_lane(locusts_, index, start->locusts);
        set_moment(moment_, index, start->trial, 0);
        expect(index, first_erratic(plan_, start->trial, start->locusts));
        if constexpr (Controlled) controls_.begin(plan_, arena_.data(), index, start->locusts);
    }

    void expect(int index, const ErraticEvent& event) {
        events_[index] = event;
        set_lane(event_low_, index, static_cast<Word>(event.step));
        set_lane(event_high_, index, static_cast<Word>(event.step >> word_bits));
    }

    [[nodiscard]] std::uint64_t step_in(int index) const {
        return step_of({0, lane(moment_.step_low, index), lane(moment_.highs, index)});
    }

    Moment<W> moment_{};
    W locusts_{};
    W event_low_{};
    W event_high_{};
    const Plan& plan_;
    TallyBuilder& tally_;
    StartPool<W, OneWord> starts_;
    std::vector<Slot<W>> arena_;
    std::vector<TrackScratch<W>> scratch_;
    std::vector<W> step_words_;
    std::array<std::uint64_t, lane_count<W>> trials_{};
    std::array<ErraticEvent, lane_count<W>> events_{};
    Word live_ = 0;
    LaneControls<W, OneWord> controls_;
};

template <class W, bool Controlled>
bool run_lanes_for(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally) {
    if (plan.shape.track_words == 1) return LaneRunner<W, true, Controlled>(plan, range, tally).run(control);
    return LaneRunner<W, false, Controlled>(plan, range, tally).run(control);
}

template <class W>
bool run_lanes(const Plan& plan, TrialRange range, const RunControl& control, TallyBuilder& tally) {
    return (plan.controlled ? run_lanes_for<W, true> : run_lanes_for<W, false>)(plan, range, control, tally);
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
