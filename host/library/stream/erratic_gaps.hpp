#pragma once

/// Where erratic locusts are rare, the stream names each next one, so that engines can jump to it.
/// The locusts of all steps stand in one line, and the gaps between erratic ones are geometric.

#include "stream/philox.hpp"

namespace ringmarch::detail {

// The gap that the stream's search finds, by a logarithm in fixed point.
//
// With u = level / 2^64 and a rate of -ln(1 - p), the exact gap is x = -ln(u) / rate. The search's products only
// round down, by under g + 66 of 2^64 at gap g, so it ends in [x - 1 - (g + 66) / (level * rate), x). Unless a
// whole number lies that close to x, or as close as the logarithm's own error of 2^-36 / rate, it ends at floor(x).

inline constexpr int log_table_bits = 5;
inline constexpr int log_point = 59;  ///< The bits after the point in a logarithm,
inline constexpr int gap_point = 24;  ///< and in an estimated gap.
inline constexpr int most_halvings = 15;
inline constexpr std::uint64_t unsure_gap = ~std::uint64_t{0};

struct GapEstimate {
    std::uint64_t inverse_rate;  ///< 2^29 / rate. 0 where p is so small that every estimate is unsure.
    Word margin;                 ///< How far off the estimate may be for u above a half.
    /// Entry i takes u from (32 + i) / 64 up to just under 1. It has 31 bits after the point.
    std::array<Word, 1 << log_table_bits> factors;
    std::array<std::uint64_t, 1 << log_table_bits> factor_logs;
};

/// -ln(u), for u from a half up.
RINGMARCH_INLINE std::uint64_t negative_log(const GapEstimate& table, std::uint64_t level) {
    const auto entry = static_cast<Word>(level >> (63 - log_table_bits)) % (1U << log_table_bits);
    const std::uint64_t factor = table.factors[entry];
    const std::uint64_t near_one = (level >> word_bits) * factor + (static_cast<Word>(level) * factor >> word_bits);
    // -ln(1 - r) = r + r^2 (1/2 + r/3 + r^2/4 + ...). As r is below 2^-5, a word is enough for the second term.
    const std::uint64_t rest = (std::uint64_t{1} << 63) - near_one;
    const auto rest_37 = static_cast<Word>(rest >> (63 - 37));
    Word series = all_cells / 6;
    for (Word power = 5; power >= 2; --power) series = all_cells / power + multiply_high(series, rest_37 >> (37 - 32));
    const std::uint64_t second_term_74 = std::uint64_t{multiply_high(rest_37, rest_37)} * series;
    return table.factor_logs[entry] + (rest >> (63 - log_point)) + (second_term_74 >> (74 - log_point));
}

/// The search's gap, or `unsure_gap`.
RINGMARCH_INLINE std::uint64_t estimate_gap(const GapEstimate& table, std::uint64_t level) {
    constexpr std::uint64_t log_two = 0xB17217F7D1CF79AB >> (64 - log_point);
    const int halvings = top_bit - highest_cell(static_cast<Word>(level >> word_bits) | 1);
    if (table.inverse_rate == 0 || halvings > most_halvings) return unsure_gap;
    const std::uint64_t exponent = static_cast<Word>(halvings) * log_two + negative_log(table, level << halvings);
    const std::uint64_t gap = multiply_high(exponent, table.inverse_rate);
    const std::uint64_t margin = std::uint64_t{table.margin} * static_cast<Word>((halvings + 1) << halvings);
    return (gap - margin) >> gap_point == (gap + margin) >> gap_point ? gap >> gap_point : unsure_gap;
}

inline constexpr int most_gap_bits = 63;
inline constexpr std::uint64_t no_step = ~std::uint64_t{0};

struct GapLaw {
    int bits;
    std::array<std::uint64_t, most_gap_bits> survival;  ///< (1 - p)^(2^j), times 2^64.
    GapEstimate estimate;
    double inverse_rate;  ///< -1 / ln(1 - p), for the CPU's vectors, which estimate in floating point.
};

/// The locust of this rank, counted along the tracks after the march, is erratic in this step.
struct ErraticEvent {
    std::uint64_t step;
    Word rank;
};

/// A binary search for the gap that a random level stands for.
struct GapSearch {
    std::uint64_t survival = ~std::uint64_t{0};
    std::uint64_t gap = 0;

    /// From the law's highest bit down.
    RINGMARCH_INLINE void settle_bit(const GapLaw& law, int bit, std::uint64_t level) {
        // A mask, not a branch: each bit of the gap is a coin toss to a branch predictor.
        const std::uint64_t further = multiply_high(survival, law.survival[bit]);
        const std::uint64_t survives = 0 - static_cast<std::uint64_t>(level < further);
        survival ^= (survival ^ further) & survives;
        gap = 2 * gap - survives;
    }
};

/// The stream's definition of a gap.
RINGMARCH_INLINE std::uint64_t search_gap(const GapLaw& law, std::uint64_t level) {
    GapSearch search;
    RINGMARCH_ROLLED
    for (int bit = law.bits - 1; bit >= 0; --bit) search.settle_bit(law, bit, level);
    return search.gap;
}

/// The estimate is far quicker. The reference engine always searches, so comparing engines checks it.
enum class GapBy : std::uint8_t { estimate, search };

template <GapBy By>
RINGMARCH_INLINE std::uint64_t gap_at(const GapLaw& law, std::uint64_t level) {
    if constexpr (By == GapBy::estimate) {
        if (const std::uint64_t gap = estimate_gap(law.estimate, level); gap != unsure_gap) return gap;
    }
    return search_gap(law, level);
}

RINGMARCH_INLINE ErraticEvent event_after(std::uint64_t gap, Word locusts, ErraticEvent from) {
    if (locusts == 0 || gap + 1 == std::uint64_t{1} << most_gap_bits) return {no_step, 0};
    const Division position = divide(gap + from.rank, locusts);
    return {from.step + position.quotient, position.remainder};
}

/// The first erratic locust at or after `from`.
template <GapBy By = GapBy::estimate>
RINGMARCH_INLINE ErraticEvent next_erratic(const GapLaw& law, const Key& key, std::uint64_t trial, Word locusts,
                                           ErraticEvent from) {
    const Block<Word> random = draw(key, moment_of(trial, from.step), Purpose::erratic_gap, from.rank);
    return event_after(gap_at<By>(law, join(random[0], random[1])), locusts, from);
}

}  // namespace ringmarch::detail
