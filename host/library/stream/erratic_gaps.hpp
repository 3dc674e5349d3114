#pragma once

/// Where erratic locusts are rare, the stream names each next one, so that engines can jump to it.
/// The locusts of all steps stand in one line, and the gaps between erratic ones are geometric.

#include "stream/counter.hpp"
#include "stream/gap_estimate.hpp"

namespace ringmarch::detail {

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
        if (const std::uint64_t gap = estimate_gap(law.estimate, level); gap != gap_in_doubt) return gap;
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
