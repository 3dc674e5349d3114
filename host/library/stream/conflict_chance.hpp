#pragma once

/// Marks each conflict of a word, independently, with a given chance. Conflicts are few, so darts for all 32 cells
/// would be wasted.
///
/// Each conflict has a random 64-bit *level* from a call of its own, and is marked if that is below the chance. But the
/// word's first four conflicts take the top byte of their levels from its head, so that call is seldom needed.

#include "stream/counter.hpp"

namespace ringmarch::detail {

inline constexpr int conflicts_in_head = 4;

struct ConflictChance {
    std::uint64_t below;  ///< The chance, times 2^64.
    bool draws;           ///< It is neither 0 nor 1.
    Purpose purpose;
    Word certain;  ///< Without draws, the marks.
    int heads;     ///< Where they begin among a step's random words, one for each word of the arena.
};

/// The stream's definition. The conflict has its `<` in `cell` of `word`, and `rank` others below it there.
RINGMARCH_INLINE bool is_conflict_marked(const ConflictChance& chance, const Key& key, const Moment<Word>& moment,
                                         int word, int cell, Word rank, Word head) {
    const Block<Word> random = draw(key, moment, chance.purpose, static_cast<Word>(word * word_bits / 2 + cell / 2));
    const Word top = rank < conflicts_in_head ? pick<Word>(0xFF000000, head << (8 * rank), random[1]) : random[1];
    return join(random[0], top) < chance.below;
}

template <class W>
struct HeadMarks {
    W marked;
    W open;  ///< The conflicts that the head does not settle.
};

template <class W>
RINGMARCH_INLINE HeadMarks<W> marks_by_head(const ConflictChance& chance, W conflicts, W head) {
    const W bar(static_cast<Word>(chance.below >> 56));
    W marked(0);
    W tied(0);
    RINGMARCH_ROLLED
    for (int rank = 0; rank < conflicts_in_head && any(is_nonzero(conflicts)); ++rank) {
        const W lowest = conflicts & (W(0) - conflicts);
        marked = marked | where(less(head >> 24, bar), lowest);
        tied = tied | where(equal(head >> 24, bar), lowest);
        conflicts = conflicts ^ lowest;
        head = head << 8;
    }
    return {marked, tied | conflicts};
}

/// Which of the `open` ones among a word's `conflicts` are marked.
RINGMARCH_INLINE Word marks_of_open(const ConflictChance& chance, const Key& key, const Moment<Word>& moment, int word,
                                    Word conflicts, Word open, Word head) {
    Word marked = 0;
    RINGMARCH_ROLLED
    while (open != 0) {
        const int cell = highest_cell(open);
        const Word own = one_cell(static_cast<Word>(cell));
        marked |=
            where(is_conflict_marked(chance, key, moment, word, cell, count_cells(conflicts & (own - 1)), head), own);
        open ^= own;
    }
    return marked;
}

}  // namespace ringmarch::detail
