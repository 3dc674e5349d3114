#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "model/prepared_point.hpp"

namespace ringmarch::detail {
namespace {

TEST(GapEstimate, ItsLogarithmIsWithinItsBound) {
    const GapEstimate table = make_gap_law(0.01).estimate;
    std::mt19937_64 random(1);
    for (int sample = 0; sample < 1'000'000; ++sample) {
        // Every third lies at the lower end of a table entry, where the series is longest.
        const std::uint64_t level = (random() | 1ULL << 63) & (sample % 3 == 0 ? ~(0xFFFFFULL << 38) : ~0ULL);
        const long double estimate = std::ldexp(static_cast<long double>(negative_log(table, level)), -log_point);
        ASSERT_LT(std::abs(estimate + std::log(std::ldexp(static_cast<long double>(level), -64))), 0x1p-37L) << level;
    }
}

/// The least level that gives a gap below `gap`.
std::uint64_t edge_of(const GapLaw& law, std::uint64_t gap) {
    std::uint64_t survival = ~std::uint64_t{0};
    for (int bit = law.bits - 1; bit >= 0; --bit) {
        if ((gap >> bit & 1) != 0) survival = multiply_high(survival, law.survival[bit]);
    }
    return survival;
}

TEST(GapEstimate, IsTheSearchsGapOrInDoubtOnBothSidesOfEveryEdge) {
    std::mt19937_64 random(2);
    for (int shrunk = 0; shrunk < 43; ++shrunk) {
        const double p = std::pow(1.7, -shrunk) / 16;  // Down to 1e-11.
        const GapLaw law = make_gap_law(p);
        for (int sample = 0; sample < 1000; ++sample) {
            const std::uint64_t edge = edge_of(law, search_gap(law, random() >> (sample % 20)));
            for (int bit = 0; bit < 52; ++bit) {
                const std::uint64_t distance = random() >> (63 - bit);
                for (const std::uint64_t level : {edge + distance, edge - 1 - distance}) {
                    const std::uint64_t gap = estimate_gap(law.estimate, level);
                    ASSERT_TRUE(gap == unsure_gap || gap == search_gap(law, level)) << p << " at " << level;
                }
            }
        }
    }
}

TEST(GapEstimate, IsSeldomInDoubt) {
    std::mt19937_64 random(3);
    for (const auto& [p, most_doubts] : {std::pair{1e-2, 10}, {1e-4, 10}, {1e-6, 200}, {1e-7, 1500}, {1e-8, 10'000}}) {
        const GapLaw law = make_gap_law(p);
        int doubts = 0;
        for (int sample = 0; sample < 100'000; ++sample) doubts += estimate_gap(law.estimate, random()) == unsure_gap;
        EXPECT_LE(doubts, most_doubts) << p;
    }
}

}  // namespace
}  // namespace ringmarch::detail
