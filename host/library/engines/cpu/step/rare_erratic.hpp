#pragma once

/// Marks the rare erratic locusts of a step, and draws the gaps to the next ones.

#include "engines/cpu/step/group.hpp"
#include "engines/cpu/words/wide.hpp"
#include "rules/erratic.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

/// The trial in each lane, apart from its arena.
template <class W>
struct LaneTrials {
    Moment<W> moment;
    W locusts;
    // Its next rare erratic locust.
    Wide<W> event_step;
    W event_rank;

    [[nodiscard]] RINGMARCH_INLINE auto has_event() const { return is_at_step(moment, event_step.low, event_step.high); }

    RINGMARCH_INLINE void expect(int index, const ErraticEvent& event) {
        event_step.set(index, event.step);
        set_lane(event_rank, index, event.rank);
    }
};

/// In the lanes of a vector that have an event. A locust's word is the last whose locusts begin at or below its rank.
template <class Group, class V = typename Group::Vector>
RINGMARCH_INLINE void mark_ranks(const Group& group, int first_lane, const LaneTrials<V>& trials) {
    Planes planes = group.planes();
    const std::ptrdiff_t end = group.elements();
    V rank = trials.event_rank;
    V own_word(0);
    V own_rank = rank;
    V later_words(0);  // Counted downward.
    for (Elements<V> site{first_lane}; site.at < end; site.at += Group::trials) {
        const V occupied = site.read(planes.cw) | site.read(planes.ccw);
        const V is_later = shift_signed(rank, top_bit);
        own_word = pick(is_later, own_word, occupied);
        own_rank = smaller(own_rank, rank);
        later_words = later_words + is_later;
        rank = rank - count_cells(occupied);
    }
    const V cell = where(trials.has_event(), cell_of_rank(own_word, own_rank));
    for (Elements<V> site{end - Group::trials + first_lane}; site.at >= 0; site.at -= Group::trials) {
        site.write(planes.erratic, site.read(planes.erratic) | where(is_zero(later_words), cell));
        later_words = later_words + V(1);
    }
}

/// One event of each of the lanes that are `due`. Each stage is a long chain, so all vectors pass it before the next.
template <class Group, class Lanes = typename Group::Lanes>
[[gnu::noinline]] void mark_together(const Group& group, LaneTrials<Lanes>& trials, Word due) {
    using V = typename Group::Vector;
    const Plan& plan = group.plan;
    const auto each_part = [&](const auto& visit) RINGMARCH_LAMBDA {
#pragma GCC unroll 1
        for (int first = 0; first < Group::trials; first += lane_count<V>) visit(first, fields_of<V>(trials, first));
    };
    each_part([&](int first, const LaneTrials<V>& own) RINGMARCH_LAMBDA { mark_ranks(group, first, own); });

    Wide<Lanes> gaps;
    using Drawn = std::conditional_t<std::is_same_v<Lanes, V>, V, Doubled<V>>;
#pragma GCC unroll 1
    for (int first = 0; first < Group::trials; first += lane_count<Drawn>) {
        const LaneTrials<Drawn> own = fields_of<Drawn>(trials, first);
        const Block<Drawn> random =
            philox(counter_of(own.moment, Purpose::erratic_gap, own.event_rank + Drawn(1)), plan.key);
        set_fields(gaps, first, Wide<Drawn>{random[0], random[1]});
    }
    each_part([&](int first, const LaneTrials<V>& /*own*/) RINGMARCH_LAMBDA {
        set_fields(gaps, first, estimate_gaps(plan.gaps.inverse_rate, fields_of<V>(gaps, first)));
    });

    const Lanes ranks = trials.event_rank;
    each_part([&](int first, const LaneTrials<V>& own) RINGMARCH_LAMBDA {
        const auto [steps, rank] =
            divide(fields_of<V>(gaps, first) + Wide<V>{own.event_rank + V(1), V(0)}, own.locusts);
        set_fields(trials.event_step, first, select(own.has_event(), own.event_step + steps, own.event_step));
        set_part(trials.event_rank, first, select(own.has_event(), rank, own.event_rank));
    });
    each_lane(due & lanes_of(equal(gaps.high, Lanes(high_word_in_doubt))), [&](int index) RINGMARCH_LAMBDA {
        const Moment<Word> now = fields_of<Word>(trials.moment, index);
        trials.expect(index, next_erratic<GapBy::search>(plan.gaps, plan.key, trial_of(now), lane(trials.locusts, index),
                                                         {step_of(now), lane(ranks, index) + 1}));
    });
}

/// All the events that one lane has in this step.
template <class Group>
[[gnu::noinline]] void mark_alone(const Group& group, LaneTrials<typename Group::Lanes>& trials, int index) {
    const LaneTrials<Word> own = fields_of<Word>(trials, index);
    trials.expect(index, mark_rare_erratic(group.plan, group.arena(index), trial_of(own.moment), own.locusts,
                                           {step_of(own.moment), own.event_rank}));
}

/// After the march.
template <class Group>
RINGMARCH_INLINE void mark_rare_erratic_lanes(const Group& group, LaneTrials<typename Group::Lanes>& trials) {
    Word due = lanes_of(trials.has_event());
    if constexpr (Group::trials > 1) {
        // A lane alone costs about as much as a vector.
        while (count_cells(due) > Group::trials / lane_count<typename Group::Vector>) {
            mark_together(group, trials, due);
            due = lanes_of(trials.has_event());
        }
    }
    each_lane(due, [&](int index) RINGMARCH_LAMBDA { mark_alone(group, trials, index); });
}

}  // namespace ringmarch::detail
