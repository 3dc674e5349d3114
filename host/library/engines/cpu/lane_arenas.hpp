#pragma once

#include "engines/cpu/start_pool.hpp"
#include "engines/cpu/step/jump.hpp"
#include "engines/cpu/step/step.hpp"

namespace ringmarch::detail {

template <class Group>
using StartsOf = StartPool<Doubled<typename Group::Vector>, Group::one_word>;

/// Trials, one in each lane of a group, and what moves them on. Its users say when a trial is over.
/// Sets of lanes are words with a bit for each.
template <class Group>
class LaneArenas {
    using W = typename Group::Lanes;

  public:
    LaneArenas(const Plan& plan, StartsOf<Group>& starts)
        : plan_(plan), starts_(starts), group_(plan), stepper_(group_), jumper_(group_) {
        trials_.event_step = Wide<W>::everywhere(no_step);
    }

    /// Gives a lane the next trial. Returns false, and leaves it idle, once the range is used up.
    bool refill(int index, const RunControl& control) {
        const std::optional<PooledStart> start = starts_.take(group_.arena(index), control);
        set_bit(live_, index, start.has_value());
        set_bit(calm_, index, false);
        if (!start) {
            trials_.expect(index, {no_step, 0});
            return false;
        }
        set_fields(trials_.moment, index, moment_of(start->trial, 0));
        set_lane(trials_.locusts, index, start->locusts);
        if (plan_.rare_erratic) trials_.expect(index, first_erratic(plan_, start->trial, start->locusts));
        return true;
    }

    /// Goes on, in the first lane, with the trial in lane `index` of `other`.
    template <class OtherGroup>
    void take_over(const LaneArenas<OtherGroup>& other, int index) {
        for (int word = 0; word < plan_.shape.words; ++word) {
            group_.arena(0)[word].cw = other.group().arena(index)[word].cw;
            group_.arena(0)[word].ccw = other.group().arena(index)[word].ccw;
        }
        trials_ = fields_of<Word>(other.trials(), index);
        live_ = 1;
        calm_ = 0;
    }

    RINGMARCH_INLINE void swap_lane(int index, LaneArenas& other, int other_index) {
        const std::ptrdiff_t end = group_.elements();
        for (Word* Planes::* plane : {&Planes::cw, &Planes::ccw}) {
            Word* const own = group_.planes().*plane + index;
            Word* const others = other.group_.planes().*plane + other_index;
            for (std::ptrdiff_t at = 0; at < end; at += Group::trials) std::swap(own[at], others[at]);
        }
        swap_lanes<W>(trials_, index, other.trials_, other_index);
        swap_bits(live_, index, other.live_, other_index);
        swap_bits(calm_, index, other.calm_, other_index);
    }

    /// Whether the next step can be a calm one.
    [[nodiscard]] bool is_calm() const { return plan_.calm_steps && mixed() == 0; }

    /// Before a calm step. No lane goes past its step in `limits`.
    RINGMARCH_INLINE void jump(const Wide<W>& limits) { jumper_.jump(trials_, limits); }

    /// The two halves of a step.
    RINGMARCH_INLINE void march() { stepper_.begin_step(trials_, live_, is_calm()); }
    RINGMARCH_INLINE void switch_tracks() { stepper_.finish_step(trials_.moment, is_calm()); }

    /// After a step. It notes which lanes are calm, and returns those that meet the stopping rule.
    RINGMARCH_INLINE Word take_census() {
        return plan_.variants.any ? take_varied_census() : take_census_by<Rules::paper>();
    }

    /// Of a trial that has ended.
    [[nodiscard]] RINGMARCH_INLINE TrialResult result_in(int index) const {
        return result_in_lane(plan_, census_, trials_.locusts, index, step_of(fields_of<Word>(trials_.moment, index)));
    }

    /// The live lanes that have done this many steps.
    [[nodiscard]] RINGMARCH_INLINE Word at_step(const Wide<W>& step) const {
        return live_ & lanes_of(is_at_step(trials_.moment, step.low, step.high));
    }
    [[nodiscard]] Word live() const { return live_; }
    [[nodiscard]] Word idle() const { return all_lanes<W> & ~live_; }
    [[nodiscard]] Word calm() const { return calm_; }
    /// A new trial counts among them until it has taken a step.
    [[nodiscard]] Word mixed() const { return live_ & ~calm_; }
    [[nodiscard]] const LaneTrials<W>& trials() const { return trials_; }
    [[nodiscard]] const Group& group() const { return group_; }

  private:
    template <Rules Compiled>
    RINGMARCH_INLINE Word take_census_by() {
        using V = typename Group::Column;
        const typename Group::Ring ring{plan_.shape};
        Word calm = 0;
        Word ended = 0;
        each_part<V, W>([&](int first) RINGMARCH_LAMBDA {
            Census<V> census = group_.census(ring, first);
            if (Compiled == Rules::varied && plan_.variants.counts_heads)
                census.clockwise =
                    count_clockwise(ring.shape.words, PlanePointer<V, Group::trials>{&group_.planes(), first});
            const LaneTrials<V> own = fields_of<V>(trials_, first);
            set_fields(census_, first, census);
            calm |= lanes_of(is_zero(census.mixed)) << first;
            ended |= lanes_of(has_ended<Compiled>(plan_, census, own.locusts, own.moment)) << first;
        });
        calm_ = live_ & calm;
        return live_ & ended;
    }

    /// Out of line, since a step of the paper's model is short enough to feel it.
    [[gnu::noinline]] Word take_varied_census() { return take_census_by<Rules::varied>(); }

    RINGMARCH_INLINE static void set_bit(Word& lanes, int index, bool value) {
        lanes = (lanes & ~(Word{1} << index)) | (Word{value} << index);
    }
    RINGMARCH_INLINE static void swap_bits(Word& lanes, int index, Word& others, int other_index) {
        const Word differs = ((lanes >> index) ^ (others >> other_index)) & 1;
        lanes ^= differs << index;
        others ^= differs << other_index;
    }

    LaneTrials<W> trials_{};
    Census<W> census_{};
    const Plan& plan_;
    StartsOf<Group>& starts_;
    Group group_;
    Stepper<Group> stepper_;
    Jumper<Group> jumper_;
    Word live_ = 0;
    Word calm_ = 0;
};

}  // namespace ringmarch::detail
