#pragma once

#include <array>
#include <vector>

#include "engines/cpu/start_pool.hpp"
#include "ringmarch/rules/erratic.hpp"
#include "ringmarch/rules/lane_march.hpp"
#include "ringmarch/rules/lane_switch.hpp"
#include "ringmarch/rules/quiet.hpp"

namespace ringmarch::detail {

/// The trials of a range, one in each lane of `W`, and what moves them on. Its users say when a trial is over.
/// Sets of lanes are words with a bit for each.
template <class W, bool OneWord>
class LaneArenas {
  public:
    static constexpr Word all_lanes = (Word{1} << lane_count<W>)-1;

    LaneArenas(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : plan_(plan),
          starts_(plan, range, tally),
          arena_(plan.shape.words),
          scratch_(plan.shape.track_words),
          step_words_(std::size_t{4} * plan.step_words.calls) {}

    /// Gives a lane the next trial. Returns false, and leaves it idle, once the range is used up.
    bool refill(int index, const RunControl& control) {
        const std::optional<PooledStart> start = starts_.take(arena_.data(), index, control);
        live_ &= ~(Word{1} << index);
        if (!start) return false;
        live_ |= Word{1} << index;
        trials_[index] = start->trial;
        set_lane(locusts_, index, start->locusts);
        set_moment(moment_, index, start->trial, 0);
        expect(index, first_erratic(plan_, start->trial, start->locusts));
        return true;
    }

    template <class Counter>
    RINGMARCH_INLINE void step(const Ring<OneWord>& ring, Counter&& counter) {
        Slot<W>* const arena = arena_.data();
        const StepDraws<W> draws{plan_, moment_, step_words_.data()};
        draws.fill_all();
        march_arena(ring, draws, arena, scratch_.data(), counter);
        if (plan_.rare_erratic) {
            each_lane(at_step(event_low_, event_high_), [&](int index) RINGMARCH_LAMBDA {
                expect(index,
                       mark_rare_erratic(plan_, arena, index, trials_[index], lane(locusts_, index), events_[index]));
            });
        }
        switch_arena(ring, draws, arena, counter);
        tick(moment_);
    }

    /// Those of the `stable` lanes whose tracks only turn.
    [[nodiscard]] RINGMARCH_INLINE Word quiet_among(const Ring<OneWord>& ring, Word stable) const {
        return stable & lanes_of(is_zero(unsettled_tracks(ring, arena_.data())));
    }

    /// Turns a quiet lane to its next erratic locust's step, or to `limit` if that is sooner. Returns the step.
    RINGMARCH_INLINE std::uint64_t jump(const Ring<OneWord>& ring, int index, std::uint64_t limit) {
        const std::uint64_t target = end_of_quiet(limit, events_[index]);
        jump_lane(ring, arena_.data(), index, target - step_in(index));
        set_moment(moment_, index, trials_[index], target);
        return target;
    }

    /// The live lanes that have done this many steps.
    [[nodiscard]] RINGMARCH_INLINE Word at_step(const W& low, const W& high) const {
        return live_ & lanes_of(is_at_step(moment_, low, high));
    }
    [[nodiscard]] std::uint64_t step_in(int index) const {
        return step_of({0, lane(moment_.step_low, index), lane(moment_.highs, index)});
    }
    [[nodiscard]] std::uint64_t trial_in(int index) const { return trials_[index]; }
    [[nodiscard]] Word live() const { return live_; }
    [[nodiscard]] const W& locusts() const { return locusts_; }
    [[nodiscard]] const Moment<W>& moment() const { return moment_; }
    [[nodiscard]] const std::vector<Slot<W>>& arena() const { return arena_; }

  private:
    void expect(int index, const ErraticEvent& event) {
        events_[index] = event;
        set_lane(event_low_, index, static_cast<Word>(event.step));
        set_lane(event_high_, index, static_cast<Word>(event.step >> word_bits));
    }

    Moment<W> moment_{};
    W locusts_{};
    W event_low_{};
    W event_high_{};
    const Plan& plan_;
    StartPool<W, OneWord> starts_;
    std::vector<Slot<W>> arena_;
    std::vector<TrackScratch<W>> scratch_;
    std::vector<W> step_words_;
    std::array<std::uint64_t, lane_count<W>> trials_{};
    std::array<ErraticEvent, lane_count<W>> events_{};
    Word live_ = 0;
};

}  // namespace ringmarch::detail
