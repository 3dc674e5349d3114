#pragma once

/// Marks cells with a chance, for all words at once.

#include "engines/cpu/step/group.hpp"
#include "rules/switch_tracks.hpp"

namespace ringmarch::detail {

/// One of a step's chances, and where its draws are.
struct Marking {
    const Chance& chance;
    int heads;
    Purpose purpose;
};

/// The few heads that do not settle their count are worked on one by one.
template <class Group>
[[gnu::noinline]] void add_further_darts(const Group& group, const Marking& marking,
                                         const Moment<typename Group::Lanes>& moment, std::ptrdiff_t at, Word escaped,
                                         Word* hits) {
    each_lane(escaped, [&](int index) RINGMARCH_LAMBDA {
        const auto element = static_cast<int>(at + index);
        const int trial = element % Group::trials;
        const Moment<Word> own = fields_of<Word>(moment, trial);
        hits[element] |=
            further_darts(marking.chance, true, group.plan.key, own, marking.purpose, element / Group::trials);
    });
}

/// Leaves in `marked` the cells that the chance marks, whether they are empty or even past the end of the track.
template <class Group>
RINGMARCH_HOT_PASS void mark_all(const Group& group, const Marking& marking,
                                 const Moment<typename Group::Lanes>& moment, Word* marked) {
    using W = typename Group::Vector;
    const Chance& chance = marking.chance;
    const Word* const heads = group.planes().random + std::ptrdiff_t{marking.heads} * Group::trials;
    const W inverted(chance.inverted);
    const W last_plain_head(chance.last_plain_head);
    const auto mark = [&](const auto& marks_at) RINGMARCH_LAMBDA {
        each_vector<W>(group.elements(),
                       [&](const Elements<W>& site) RINGMARCH_LAMBDA { site.write(marked, marks_at(site)); });
    };
    const auto throw_heads = [&](const Word* throws, int size) RINGMARCH_LAMBDA {
        mark([&](const Elements<W>& site) RINGMARCH_LAMBDA {
            const Word* next = heads;
            const auto next_word = [&]() RINGMARCH_LAMBDA {
                return Group::first_of_run(std::exchange(next, next + Group::trials), size, site);
            };
            const W first = next_word();
            W hit = head_darts(throws, size, first, next_word);
            if (const Word escaped = lanes_of(less(last_plain_head, first)); escaped != 0) [[unlikely]] {
                site.write(marked, hit);
                add_further_darts(group, marking, moment, site.at, escaped, marked);
                hit = site.read(marked);
            }
            return hit ^ inverted;
        });
    };
    if (chance.head_words == 0) {
        mark([&](const Elements<W>& /*site*/) RINGMARCH_LAMBDA { return inverted; });
    } else if (chance.fair) {
        mark([&](const Elements<W>& site) RINGMARCH_LAMBDA { return site.read(heads); });
    } else if (chance.head_words == 1) {
        // A copy, which no store to a plane can change, lets the compiler prepare its entries once.
        const std::array throws{chance.head_throws[0], chance.head_throws[1], chance.head_throws[2],
                                chance.head_throws[3]};
        throw_heads(throws.data(), 1);
    } else {
        throw_heads(chance.head_throws.data(), chance.head_words);
    }
}

/// Clears the cells of `plane` that are in neither of the others.
template <class Group>
RINGMARCH_INLINE void keep_among(const Group& group, Word* plane, const Word* some, const Word* others) {
    using W = typename Group::Vector;
    each_vector<W>(group.elements(), [&](const Elements<W>& site) RINGMARCH_LAMBDA {
        site.write(plane, site.read(plane) & (site.read(some) | site.read(others)));
    });
}

// Marks the rare erratic locusts of a step, and draws the gaps to the next ones.

/// The trial in each lane, apart from its arena.
template <class W>
struct LaneTrials {
    Moment<W> moment;
    W locusts;
    // Its next rare erratic locust.
    Wide<W> event_step;
    W event_rank;

    [[nodiscard]] RINGMARCH_INLINE auto has_event() const {
        return is_at_step(moment, event_step.low, event_step.high);
    }

    RINGMARCH_INLINE void expect(int index, const ErraticEvent& event) {
        event_step.set(index, event.step);
        set_lane(event_rank, index, event.rank);
    }
};

/// In the lanes of a vector that have an event. Its word is the last one before which the rank left is not negative.
template <class Group, class V = typename Group::Vector>
RINGMARCH_INLINE void mark_ranks(const Group& group, int first_lane, const LaneTrials<V>& trials) {
    Planes planes = group.planes();
    const std::ptrdiff_t end = group.elements();
    V rank = trials.event_rank;
    V own_word(0);
    V own_rank = rank;
    V later_words(0);  // Negated.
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

/// The next events of the lanes whose gaps the estimate left unsure, which at a tiny p is all of them.
template <class W>
[[gnu::noinline]] void search_unsure(const GapLaw& law, LaneTrials<W>& trials, const Wide<W>& levels, Word lanes) {
    constexpr std::size_t together = 3;  // Each search is one long chain.
    while (lanes != 0) {
        std::array<std::uint64_t, together> own_levels{};
        const Word waiting = lanes;
        for (std::size_t taken = 0; taken < together && lanes != 0; ++taken, lanes &= lanes - 1)
            own_levels[taken] = levels.in_lane(std::countr_zero(lanes));
        std::array<GapSearch, together> searches;
        for (int bit = law.bits - 1; bit >= 0; --bit) {
            for (std::size_t taken = 0; taken < together; ++taken)
                searches[taken].settle_bit(law, bit, own_levels[taken]);
        }
        const GapSearch* search = searches.data();
        each_lane(waiting ^ lanes, [&](int index) RINGMARCH_LAMBDA {
            const ErraticEvent from{trials.event_step.in_lane(index), lane(trials.event_rank, index) + 1};
            trials.expect(index, event_after(search++->gap, lane(trials.locusts, index), from));
        });
    }
}

/// One event in each lane that has any. Each stage is a long chain, so all vectors pass it before the next.
template <class Group, class Lanes = typename Group::Lanes>
[[gnu::noinline]] void mark_together(const Group& group, LaneTrials<Lanes>& trials) {
    using V = typename Group::Vector;
    using Drawn = std::conditional_t<std::is_same_v<Lanes, V>, V, Doubled<V>>;
    const Plan& plan = group.plan;
    each_part<V, Lanes>([&](int first) RINGMARCH_LAMBDA { mark_ranks(group, first, fields_of<V>(trials, first)); });
    Wide<Lanes> levels;
    each_part<Drawn, Lanes>([&](int first) RINGMARCH_LAMBDA {
        const LaneTrials<Drawn> own = fields_of<Drawn>(trials, first);
        const Block<Drawn> random =
            philox(counter_of(own.moment, Purpose::erratic_gap, own.event_rank + Drawn(1)), plan.key);
        set_fields(levels, first, Wide<Drawn>{random[0], random[1]});
    });
    Wide<Lanes> gaps;
    each_part<V, Lanes>([&](int first) RINGMARCH_LAMBDA {
        set_fields(gaps, first, estimate_gaps(plan.gaps.inverse_rate, fields_of<V>(levels, first)));
    });
    Word unsure = 0;
    each_part<V, Lanes>([&](int first) RINGMARCH_LAMBDA {
        const LaneTrials<V> own = fields_of<V>(trials, first);
        const Wide<V> gap = fields_of<V>(gaps, first);
        const auto moves_on = both(own.has_event(), is_zero(gap.high & V(unsure_high_word)));
        unsure |= (lanes_of(own.has_event()) ^ lanes_of(moves_on)) << first;
        const auto [steps, rank] = divide(gap + Wide<V>{own.event_rank + V(1), V(0)}, own.locusts);
        set_fields(trials.event_step, first, select(moves_on, own.event_step + steps, own.event_step));
        set_part(trials.event_rank, first, select(moves_on, rank, own.event_rank));
    });
    if (unsure != 0) search_unsure(plan.gaps, trials, levels, unsure);
}

/// All the events that one lane has in this step.
template <class Group>
[[gnu::noinline]] void mark_alone(const Group& group, LaneTrials<typename Group::Lanes>& trials, int index) {
    const LaneTrials<Word> own = fields_of<Word>(trials, index);
    trials.expect(index, mark_rare_erratic(group.plan, group.arena(index), trial_of(own.moment), own.locusts,
                                           {step_of(own.moment), own.event_rank}));
}

/// After the march. Returns the lanes that have any.
template <class Group>
RINGMARCH_INLINE Word mark_rare_erratic_lanes(const Group& group, LaneTrials<typename Group::Lanes>& trials) {
    const Word marked = lanes_of(trials.has_event());
    Word due = marked;
    if constexpr (Group::trials > 1) {
        // A lane alone costs about as much as a vector.
        while (count_cells(due) > Group::trials / lane_count<typename Group::Vector>) {
            mark_together(group, trials);
            due = lanes_of(trials.has_event());
        }
    }
    each_lane(due, [&](int index) RINGMARCH_LAMBDA { mark_alone(group, trials, index); });
    return marked;
}

}  // namespace ringmarch::detail
