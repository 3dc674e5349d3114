#pragma once

/// Marks each cell of a word, independently, with a given chance.
///
/// A Poisson number of darts with mean -32 ln(1 - chance), each thrown at a uniform cell, does exactly
/// that. A dart costs five random bits, so a word or two, the head, nearly always settles all 32 cells.

#include "stream/counter.hpp"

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

}  // namespace ringmarch::detail
