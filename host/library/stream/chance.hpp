#pragma once

/// Marks each cell of a word, independently, with a given chance.
///
/// A Poisson number of darts with mean -32 ln(1 - chance), each thrown at a uniform cell, does exactly
/// that. A dart costs five random bits, so a word or two, the head, nearly always settles all 32 cells.

#include "stream/philox.hpp"

namespace ringmarch::detail {

inline constexpr int dart_bits = 5;
inline constexpr int darts_in_word = 6;
inline constexpr int darts_beside_count = 4;
inline constexpr int most_head_words = 7;
inline constexpr int dart_calls = 4;
inline constexpr int most_darts = (4 * dart_calls - 1) * darts_in_word;

constexpr int darts_in_head(int words) { return darts_beside_count + (words - 1) * darts_in_word; }

struct alignas(16) Chance {
    int head_words;  ///< None for a chance of 0 or 1.
    Word inverted;   ///< All ones for a chance above a half, where the darts pick the unmarked cells.
    bool fair;       ///< The head is then the answer itself.
    /// First words above this stand for the rest of the count's law, and take count and darts from further calls.
    Word last_plain_head;
    /// The top 12 bits of the head's first word give the count: dart j is thrown if the word is below entry j.
    std::array<Word, darts_in_head(most_head_words)> head_throws;
    std::array<Word, most_darts> further_throws;

    [[nodiscard]] constexpr bool has_darts() const { return head_words > 0 && !fair; }
};

template <int Darts, class W>
RINGMARCH_INLINE W throw_darts(W darts, W level, const Word* throws) {
    W hit = W(0);
    RINGMARCH_UNROLLED
    for (int dart = 0; dart < Darts; ++dart) {
        hit = hit | where(less(level, W(throws[dart])), one_cell(darts >> (dart * dart_bits)));
    }
    return hit;
}

/// The darts of the lanes in `escaped`, whose heads did not settle the count.
template <class W, class Mask>
RINGMARCH_INLINE W further_darts(const Chance& chance, Mask escaped, const Key& key, const Moment<W>& moment,
                                 Purpose purpose, int word) {
    W hit = W(0);
    W level = W(0);
    const Word* throws = chance.further_throws.data();
    RINGMARCH_ROLLED
    for (int call = 0; call < dart_calls; ++call) {
        Block<W> random = draw(key, moment, purpose, static_cast<Word>(word * dart_calls + call));
        RINGMARCH_ROLLED
        for (int part = 0; part < 4; ++part) {
            const W darts = shift_out(random);
            if (call == 0 && part == 0) {
                level = select(escaped, darts, W(all_cells));
                continue;
            }
            hit = hit | throw_darts<darts_in_word>(darts, level, throws);
            throws += darts_in_word;
            if (throws == chance.further_throws.data() + most_darts || !any(less(level, W(*throws)))) return hit;
        }
    }
    return hit;
}

/// The darts of a head, after whose `first` word `next_word()` gives the others in turn.
template <class W, class Next>
RINGMARCH_INLINE W head_darts(const Word* throws, int head_words, W first, const Next& next_word) {
    W hit = throw_darts<darts_beside_count>(first, first, throws);
    RINGMARCH_ROLLED
    for (int read = 1; read < head_words; ++read) {
        hit = hit | throw_darts<darts_in_word>(next_word(), first, throws + darts_in_head(read));
    }
    return hit;
}

/// `next_word()` gives the words of the head in turn.
template <class W, class Next>
RINGMARCH_INLINE W mark_cells(const Chance& chance, const Next& next_word, const Key& key, const Moment<W>& moment,
                              Purpose purpose, int word) {
    if (chance.head_words == 0) return W(chance.inverted);
    const W first = next_word();
    if (chance.fair) return first;
    W hit = head_darts(chance.head_throws.data(), chance.head_words, first, next_word);
    if (const auto escaped = less(W(chance.last_plain_head), first); any(escaped)) [[unlikely]] {
        hit = hit | further_darts(chance, escaped, key, moment, purpose, word);
    }
    return hit ^ W(chance.inverted);
}

// Marks each conflict of a word, independently, with a given chance. Conflicts are few, so darts for all 32 cells
// would be wasted.
//
// Each conflict has a random 64-bit *level* from a call of its own, and is marked if that is below the chance. But the
// word's first four conflicts take the top byte of their levels from its head, so that call is seldom needed.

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
