#pragma once

/// Marks cells with a chance, for all words at once.

#include "engines/cpu/step/group.hpp"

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

}  // namespace ringmarch::detail
