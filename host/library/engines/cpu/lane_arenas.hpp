#pragma once

#include <array>
#include <vector>

#include "engines/cpu/start_pool.hpp"
#include "engines/cpu/step/step.hpp"
#include "rules/erratic.hpp"
#include "rules/quiet.hpp"

namespace ringmarch::detail {

/// The trials of a range, one in each lane of a group, and what moves them on. Its users say when a trial is over.
/// Sets of lanes are words with a bit for each.
template <class Group>
class LaneArenas {
    using W = typename Group::Lanes;

  public:
    static constexpr Word all_lanes = all_cells >> (word_bits - lane_count<W>);

    LaneArenas(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : plan_(plan), starts_(plan, range, tally), group_(plan), stepper_(group_) {}

    /// Gives a lane the next trial. Returns false, and leaves it idle, once the range is used up.
    bool refill(int index, const RunControl& control) {
        const std::optional<PooledStart> start = starts_.take(group_.arena(index), control);
        live_ &= ~(Word{1} << index);
        if (!start) return false;
        enter(index, start->trial, start->locusts, 0, first_erratic(plan_, start->trial, start->locusts));
        return true;
    }

    /// Goes on, in the first lane, with the trial in lane `index` of `other`.
    template <class OtherGroup>
    void take_over(const LaneArenas<OtherGroup>& other, int index) {
        for (int word = 0; word < plan_.shape.words; ++word) {
            group_.arena(0)[word].cw = other.group().arena(index)[word].cw;
            group_.arena(0)[word].ccw = other.group().arena(index)[word].ccw;
        }
        enter(0, other.trial_in(index), lane(other.locusts(), index), other.step_in(index), other.events_[index]);
    }

    /// The first half of a step.
    RINGMARCH_INLINE void march() {
        group_.draw(moment_);
        stepper_.march(moment_);
        if (plan_.rare_erratic) {
            each_lane(at_step(event_low_, event_high_), [&](int index) RINGMARCH_LAMBDA {
                expect(index, mark_rare_erratic(plan_, group_.arena(index), trials_[index], lane(locusts_, index),
                                                events_[index]));
            });
        }
    }

    /// The second half.
    RINGMARCH_INLINE void switch_tracks() {
        tick(moment_);
        stepper_.switch_tracks();
    }

    /// Those of the `stable` lanes whose tracks only turn.
    [[nodiscard]] RINGMARCH_INLINE Word quiet_among(const typename Group::Ring& ring, Word stable) const {
        return stable == 0 ? 0 : stable & lanes_of(is_zero(unsettled_tracks(ring, group_.arenas())));
    }

    /// Turns a quiet lane to its next erratic locust's step, or to `limit` if that is sooner. Returns the step.
    RINGMARCH_INLINE std::uint64_t jump(const typename Group::Ring& ring, int index, std::uint64_t limit) {
        const std::uint64_t target = end_of_quiet(limit, events_[index]);
        jump_arena(ring, group_.arena(index), target - step_in(index));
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
    [[nodiscard]] const Group& group() const { return group_; }

  private:
    template <class>
    friend class LaneArenas;

    void enter(int index, std::uint64_t trial, Word locusts, std::uint64_t step, const ErraticEvent& event) {
        live_ |= Word{1} << index;
        trials_[index] = trial;
        set_lane(locusts_, index, locusts);
        set_moment(moment_, index, trial, step);
        expect(index, event);
    }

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
    StartPool<Doubled<typename Group::Vector>, Group::one_word> starts_;
    Group group_;
    Stepper<Group> stepper_;
    std::array<std::uint64_t, lane_count<W>> trials_{};
    std::array<ErraticEvent, lane_count<W>> events_{};
    Word live_ = 0;
};

}  // namespace ringmarch::detail
