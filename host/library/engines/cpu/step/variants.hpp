#pragma once

/// The variants are passes of their own, before the march and after the switches, so the paper's model pays nothing.

#include "engines/cpu/step/marks.hpp"
#include "rules/conflicts.hpp"
#include "rules/reversal.hpp"
#include "rules/sight.hpp"

namespace ringmarch::detail {

/// Calls `visit(ring, place, track, site)` for each word, a `Column` at a time.
template <class Group, class Visit>
RINGMARCH_INLINE void each_place(const Group& group, const Visit& visit) {
    using W = typename Group::Column;
    Planes planes = group.planes();
    typename Group::Ring ring{group.shape()};
    group.each_track([&](const Elements<W>& first) RINGMARCH_LAMBDA {
        const PlanePointer<W, Group::trials> track{&planes, first.at};
        for (int index = 0; index < ring.size(); ++index)
            visit(ring, ring.place(index), track, Elements<W>{(track + index).at});
    });
}

/// The few conflicts that their head does not settle are worked on one by one.
template <class Group, class W>
[[gnu::noinline]] void mark_open_conflicts(const Group& group, const ConflictChance& chance,
                                           const Moment<typename Group::Lanes>& moment, std::ptrdiff_t at,
                                           const W& conflicts, const W& heads, HeadMarks<W>& marks) {
    each_lane(lanes_of(is_nonzero(marks.open)), [&](int index) RINGMARCH_LAMBDA {
        const auto element = static_cast<int>(at + index);
        const Word marked =
            marks_of_open(chance, group.plan.key, fields_of<Word>(moment, element % Group::trials),
                          element / Group::trials, lane(conflicts, index), lane(marks.open, index), lane(heads, index));
        set_lane(marks.marked, index, lane(marks.marked, index) | marked);
    });
}

/// After the draw. It puts the verdicts in the place of the march coins, which the march then reads as ever.
template <class Group>
[[gnu::noinline]] void decide_conflicts(const Group& group, const Moment<typename Group::Lanes>& moment) {
    using W = typename Group::Column;
    const ConflictRules& rules = group.plan.variants.conflicts;
    Word* const random = group.planes().random;
    each_place(group, [&](const auto& ring, const Place& place, auto track, const Elements<W>& site) RINGMARCH_LAMBDA {
        const W conflicts = conflicts_in(place, track);
        if (!has_cells(conflicts)) return;
        const auto marks = [&](const ConflictChance& chance) RINGMARCH_LAMBDA {
            if (!chance.draws) return W(chance.certain);
            const W heads = site.read(random + std::ptrdiff_t{chance.heads} * Group::trials);
            const HeadMarks<W> by_head = marks_by_head(chance, conflicts, heads);
            if (!has_cells(by_head.open)) [[likely]]
                return by_head.marked;
            HeadMarks<W> all = by_head;
            mark_open_conflicts(group, chance, moment, site.at, W(conflicts), W(heads), all);
            return all.marked;
        };
        const Verdicts<W> verdicts = verdicts_on(rules, ring, place, track, conflicts, marks);
        const std::size_t word = static_cast<std::size_t>(site.at) / Group::trials;
        Word* const draws = random + (word >> 1) * Group::trials + (site.at & (Group::trials - 1));
        store(with_verdicts(load(As<W>{}, draws), static_cast<int>(word & 1), verdicts), draws);
    });
}

/// Before the march.
template <class Group>
[[gnu::noinline]] void mark_in_sight(const Group& group) {
    const int sight = group.plan.variants.sight;
    Word* const in_sight = group.planes().in_sight;
    each_place(group, [&](const auto& ring, const Place& place, auto track, const auto& site)
                          RINGMARCH_LAMBDA { site.write(in_sight, cells_in_sight(ring, place, track, sight)); });
}

/// After the switches.
template <class Group>
[[gnu::noinline]] void turn_some_round(const Group& group, const Moment<typename Group::Lanes>& moment) {
    using W = typename Group::Vector;
    const Variants& variants = group.plan.variants;
    Planes planes = group.planes();
    mark_all(group, {variants.reversal_chance, variants.reversal_heads, Purpose::reversal_darts}, moment, planes.spare);
    each_vector<W>(group.elements(), [&](const Elements<W>& site) RINGMARCH_LAMBDA {
        site.write(planes, turned_round(site.locusts(planes), site.read(planes.spare)));
    });
}

}  // namespace ringmarch::detail
