#pragma once

/// Marks each cell of a word, independently, with a given chance.
///
/// A Poisson number of darts with mean -32 ln(1 - chance), each thrown at a uniform cell, does exactly
/// that. A dart costs five random bits, so one random word, the head, usually settles all 32 cells.

#include "ringmarch/stream/counter.hpp"

namespace ringmarch::detail {

inline constexpr int dart_bits = 5;
inline constexpr int head_darts = 4;
inline constexpr int darts_in_word = 6;
inline constexpr int dart_calls = 4;
inline constexpr int most_darts = (4 * dart_calls - 1) * darts_in_word;

struct Chance {
    enum class Kind : std::uint8_t { constant, fair, darts };

    Kind kind;
    Word inverted;  ///< All ones for a chance above a half, where the darts pick the unmarked cells.
    /// The head's top 12 bits give a count of 0 to 4: dart j is thrown if the head is below entry j.
    std::array<Word, head_darts> head_throws;
    /// Heads from here up stand for the rest of the count's law, and take count and darts from further calls.
    Word first_escaping_head;
    std::array<Word, most_darts> further_throws;
};

RINGMARCH_INLINE bool needs_head(const Chance& chance) { return chance.kind != Chance::Kind::constant; }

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
            // Rotating the block, where indexing it would do, keeps it in a GPU's registers.
            const W darts = random[0];
            random = {random[1], random[2], random[3], darts};
            if (call == 0 && part == 0) {
                level = select(escaped, darts, W(all_cells));
                continue;
            }
            for (int dart = 0; dart < darts_in_word; ++dart) {
                hit = hit | where(less(level, W(*throws++)), one_cell(darts >> (dart * dart_bits)));
            }
            if (throws == chance.further_throws.data() + most_darts || !any(less(level, W(*throws)))) return hit;
        }
    }
    return hit;
}

/// `head` is read only if `needs_head(chance)`.
template <class W>
RINGMARCH_INLINE W mark_cells(const Chance& chance, const W* head, const Key& key, const Moment<W>& moment,
                              Purpose purpose, int word) {
    if (chance.kind == Chance::Kind::constant) return W(chance.inverted);
    if (chance.kind == Chance::Kind::fair) return *head;
    W hit = W(0);
    for (int dart = 0; dart < head_darts; ++dart) {
        hit = hit | where(less(*head, W(chance.head_throws[dart])), one_cell(*head >> (dart * dart_bits)));
    }
    if (const auto escaped = !less(*head, W(chance.first_escaping_head)); any(escaped)) {
        hit = hit | further_darts(chance, escaped, key, moment, purpose, word);
    }
    return hit ^ W(chance.inverted);
}

}  // namespace ringmarch::detail
