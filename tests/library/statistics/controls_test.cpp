// What the controlled estimator rests on: that each control has the mean that the fit takes it to have.

#include "rules/controls.hpp"

#include <cmath>
#include <random>
#include <set>

#include "statistics/estimate.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// Both goals and every law of the start, with trials that never finish, are censored, stall and jump.
std::vector<Point> points_with_every_control() {
    return {{6, 3, Density{0.4}, 1, 0.3, 0, Goal::global},
            {6, 4, Locusts{9}, 0.5, 0.1, 0.3, Goal::global, 25},
            {5, 2, Density{0.02}, 0, 1e-3, 0, Goal::global},
            {3, 34, Density{0.8}, 1, 0.5, 0, Goal::global, 4},
            {7, 3, Density{0.4}, 1, 0, 0, Goal::local},
            {6, 4, Locusts{11}, 0, 0.1, 0.3, Goal::local, 6},
            {70, 2, Density{0.6}, 1, 0, 0, Goal::local, 12},
            {3, 2, Density{0.9}, 1, 0, 0, Goal::local},
            {6, 2, Layout{">>.<></>.>.<."}, 1, 0.2, 0, Goal::global}};
}

Tally counted_tally(const Point& point, std::uint64_t trials) {
    return make_engine(Backend::cpu)->run(point, 1, {0, trials}, {.estimator = Estimator::controlled}).value();
}

struct ColumnMoments {
    double average;
    double stddev;
};

ColumnMoments moments_of(const ControlSums& sums, int column) {
    const BigInteger sum = big_of(sums.products.at(product_index(column, Column::one)));
    const BigInteger squares = big_of(sums.products.at(product_index(column, column)));
    const BigInteger trials = sums.trials();
    return {ratio_of(sum, trials), std::sqrt(ratio_of(trials * squares - sum * sum, trials * trials))};
}

/// The controls that vary, and whose average is over 4.5 standard errors from their mean.
std::vector<int> biased_columns(const Point& point, const ControlSums& sums) {
    std::vector<int> biased;
    const std::vector<double> means = column_means(point);
    for (int column = Column::walk; column < std::ssize(means); ++column) {
        const auto [average, stddev] = moments_of(sums, column);
        if (stddev > 0 && std::abs(average - means[column]) > 4.5 * stddev / std::sqrt(sums.trials()))
            biased.push_back(column);
    }
    return biased;
}

/// As if `bias` had been added to one column of every row.
ControlSums with_bias(const ControlSums& sums, int width, int column, double bias) {
    constexpr int fraction_bits = 16;  // The column is scaled up, since its bias may be far below 1.
    const auto entry = [&](int a, int b) { return big_of(sums.products.at(product_index(a, b))); };
    const BigInteger shift(std::round(std::ldexp(bias, fraction_bits)));
    const BigInteger unit = 1 << fraction_bits;
    ControlSums biased = sums;
    for (int other = 0; other < width; ++other) {
        const BigInteger added = other == column
                                     ? 2 * shift * entry(column, Column::one) + shift * shift * sums.trials() / unit
                                     : shift * entry(other, Column::one);
        biased.products.at(product_index(column, other)) += wide_of(added / unit);
    }
    return biased;
}

TEST(Controls, HaveTheirMeansAndAPlantedBiasInAnyOneShows) {
    std::set<std::pair<Goal, int>> planted;
    for (const Point& point : points_with_every_control()) {
        SCOPED_TRACE(describe(point));
        const ControlSums sums = counted_tally(point, 400'000).controls;
        EXPECT_THAT(biased_columns(point, sums), testing::IsEmpty());
        const int width = row_width(point.until == Goal::global);
        for (int column = Column::walk; column < width; ++column) {
            const double stddev = moments_of(sums, column).stddev;
            if (stddev == 0) continue;
            EXPECT_THAT(biased_columns(point, with_bias(sums, width, column, 0.015 * stddev)),
                        testing::ElementsAre(column));
            planted.emplace(point.until, column);
        }
    }
    EXPECT_EQ(planted.size(), row_width(true) + row_width(false) - 2 * Column::walk);
}

TEST(Controls, TheReportNoticesABias) {
    const Point point = points_with_every_control().front();
    Tally tally = counted_tally(point, 100'000);
    EXPECT_FALSE(estimates_disagree(summarise_controlled(point, tally)));
    const double bias = 0.1 * moments_of(tally.controls, GlobalColumn::walk).stddev;
    tally.controls = with_bias(tally.controls, row_width(true), GlobalColumn::walk, bias);
    EXPECT_TRUE(estimates_disagree(summarise_controlled(point, tally)));
}

/// This is why their means are 0 even in arenas too large to sample.
TEST(Controls, AStepsTermsChangeSignWithItsCoinsEvenWhereTheyWrap) {
    std::mt19937 random(1);
    for (int round = 0; round < 20'000; ++round) {
        Plan plan{};
        plan.global = round % 2 == 0;
        plan.shape.tracks = 3;
        plan.scales.count_shift = round % 11;
        // Round numbers make the one residue that has no negative.
        const auto count = [&] {
            return Word{1} << random() % 22 | where(round % 3 > 0, static_cast<Word>(random() % 1000));
        };
        StepCounts<Word> heads{};
        StepCounts<Word> tails{};
        for (int track = 0; track < 3; ++track) {
            const TrackCounts<Word> counts{count(), count(), count(), count()};
            add_track<false>(plan, heads, track, counts);
            add_track<false>(plan, tails, track, {counts.cw, counts.ccw, counts.lost, counts.won});
        }
        TermSums<Word> both{};
        both.add(terms_of(plan, heads, Word{7}));
        both.add(terms_of(plan, tails, Word{7}));
        for (int term = Term::tracks; term < Term::count; ++term) ASSERT_EQ(both.in_lane(0, term), 0) << round;
    }
}

TEST(Controls, LeaveTheTrialsAndTheHistogramAsTheyAre) {
    for (const Point& point : points_with_every_control()) {
        Tally tally = counted_tally(point, 2000);
        tally.controls = {};
        EXPECT_TRUE(tally == make_engine(Backend::cpu)->run(point, 1, {0, 2000})) << describe(point);
    }
}

}  // namespace
}  // namespace ringmarch::detail
