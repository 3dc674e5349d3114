#pragma once

#include "engines/cpu/step/marks.hpp"
#include "rules/variants.hpp"

namespace ringmarch::detail {

/// A group's walker for `rules/variants.hpp`. It takes a `Column` at a time.
template <class Group>
class VariantWalker {
    using W = typename Group::Column;

  public:
    VariantWalker(const Group& group, const Moment<typename Group::Lanes>& moment) : group_(group), moment_(moment) {}

    template <class Visit>
    RINGMARCH_INLINE void each_place(const Visit& visit) const {
        Planes planes = group_.planes();
        typename Group::Ring ring{group_.shape()};
        group_.each_track([&](const Elements<W>& first) RINGMARCH_LAMBDA {
            const PlanePointer<W, Group::trials> track{&planes, first.at};
            for (int index = 0; index < ring.size(); ++index)
                visit(ring, ring.place(index), track, Elements<W>{(track + index).at});
        });
    }

    [[nodiscard]] RINGMARCH_INLINE W conflict_marks(const Elements<W>& site, const ConflictChance& chance,
                                                    const W& conflicts) const {
        if (!chance.draws) return W(chance.certain);
        const W heads = site.read(random_ + std::ptrdiff_t{chance.heads} * Group::trials);
        const HeadMarks<W> by_head = marks_by_head(chance, conflicts, heads);
        if (!has_cells(by_head.open)) [[likely]]
            return by_head.marked;
        HeadMarks<W> all = by_head;
        mark_open_conflicts(group_, chance, moment_, site.at, W(conflicts), W(heads), all);
        return all.marked;
    }

    RINGMARCH_INLINE void set_verdicts(const Elements<W>& site, const Verdicts<W>& verdicts) const {
        const std::size_t word = static_cast<std::size_t>(site.at) / Group::trials;
        Word* const draws = random_ + (word >> 1) * Group::trials + (site.at & (Group::trials - 1));
        store(with_verdicts(load(As<W>{}, draws), static_cast<int>(word & 1), verdicts), draws);
    }

    RINGMARCH_INLINE void set_in_sight(const Elements<W>& site, const W& cells) const { site.write(in_sight_, cells); }

    template <class Change>
    RINGMARCH_INLINE void change_cells(const Change& change) const {
        using V = typename Group::Vector;
        const Variants& variants = group_.plan.variants;
        Planes planes = group_.planes();
        mark_all(group_, {variants.reversal_chance, variants.reversal_heads, Purpose::reversal_darts}, moment_,
                 planes.spare);
        each_vector<V>(group_.elements(), [&](const Elements<V>& site) RINGMARCH_LAMBDA {
            site.write(planes, change(site.locusts(planes), site.read(planes.spare)));
        });
    }

  private:
    /// The few conflicts that their head does not settle are worked on one by one.
    [[gnu::noinline]] static void mark_open_conflicts(const Group& group, const ConflictChance& chance,
                                                      const Moment<typename Group::Lanes>& moment, std::ptrdiff_t at,
                                                      const W& conflicts, const W& heads, HeadMarks<W>& marks) {
        each_lane(lanes_of(is_nonzero(marks.open)), [&](int index) RINGMARCH_LAMBDA {
            const auto element = static_cast<int>(at + index);
            const Word marked = marks_of_open(chance, group.plan.key, fields_of<Word>(moment, element % Group::trials),
                                              element / Group::trials, lane(conflicts, index), lane(marks.open, index),
                                              lane(heads, index));
            set_lane(marks.marked, index, lane(marks.marked, index) | marked);
        });
    }

    const Group& group_;
    const Moment<typename Group::Lanes>& moment_;
    Word* random_ = group_.planes().random;
    Word* in_sight_ = group_.planes().in_sight;
};

}  // namespace ringmarch::detail
