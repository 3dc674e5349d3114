#include <cmath>

#include "support/experiments.hpp"

namespace ringmarch {
namespace {

/// Of one step on one track, where every curve has these values.
Tally tally_of_values(const std::vector<std::uint64_t>& values) {
    Tally tally;
    tally.observed = {{4}, values.size(), std::vector<PowerSums>(values.empty() ? 0 : curve_count(1))};
    for (PowerSums& sums : tally.observed.sums) {
        for (const std::uint64_t value : values) sums.add(value);
    }
    return tally;
}

Reading reading_of(Observable observable, const std::vector<std::uint64_t>& values) {
    return curve_of({.n = 10, .k = 1}, tally_of_values(values), observable).at(0);
}

TEST(Curves, HaveStudentsInterval) {
    const Reading reading = reading_of(Observable::conflicts, {12, 15, 21});
    EXPECT_EQ(reading.t, 4U);
    EXPECT_EQ(reading.mean, 16);
    EXPECT_DOUBLE_EQ(reading.stddev.value(), std::sqrt(21));
    EXPECT_DOUBLE_EQ(reading.se.value(), std::sqrt(7));
    EXPECT_NEAR(reading.ci_low.value(), 16 - 4.302653 * std::sqrt(7), 1e-5);
    EXPECT_NEAR(reading.ci_high.value(), 16 + 4.302653 * std::sqrt(7), 1e-5);
}

TEST(Curves, KeepTheirIntervalsWithinWhatCanBe) {
    const Reading reading = reading_of(Observable::occupancy, {1, 8});
    EXPECT_EQ(reading.mean, 0.45);
    EXPECT_EQ(reading.ci_low, 0);
    EXPECT_EQ(reading.ci_high, 1);
}

TEST(Curves, GiveConsensusAnIntervalBeforeAnyTrialHasReachedIt) {
    std::vector<std::uint64_t> values(1000, 0);
    EXPECT_EQ(reading_of(Observable::consensus, values).ci_low, 0);
    EXPECT_NEAR(reading_of(Observable::consensus, values).ci_high.value(), 0.00383, 2e-5);
    std::fill_n(values.begin(), 100, 1);
    EXPECT_NEAR(reading_of(Observable::consensus, values).ci_low.value(), 0.0829, 1e-4);
    EXPECT_NEAR(reading_of(Observable::consensus, values).ci_high.value(), 0.1202, 1e-4);
}

TEST(Curves, LoseNoSpreadBesideHugeValues) {
    EXPECT_DOUBLE_EQ(reading_of(Observable::conflicts, {~0ULL, ~0ULL - 1, ~0ULL - 2}).stddev.value(), 1);
}

TEST(Curves, HaveNoSpreadWhereTrialsWithDifferentLocustsAllAgree) {
    const Results results = observe({.points = {{.k = 1, .start = Density{0.3}}}, .trials = 500, .at = {100'000}});
    const Reading order = curve_of(results.points[0].point, results.points[0].tally, Observable::order).at(0);
    EXPECT_EQ(order.mean, 1);
    EXPECT_EQ(order.se, 0);
}

TEST(Curves, LeaveEmptyWhatTooFewTrialsDoNotGive) {
    EXPECT_FALSE(reading_of(Observable::segments, {}).mean);
    EXPECT_EQ(reading_of(Observable::segments, {2}).mean, 2);
    EXPECT_FALSE(reading_of(Observable::segments, {2}).se);
}

TEST(Curves, RefuseWhatTheTallyDoesNotHold) {
    const Tally tally = tally_of_values({1});
    EXPECT_THAT([&] { curve_of({.k = 1}, tally, Observable::occupancy, 1); }, refuses_parameter("track"));
    EXPECT_THAT([&] { curve_of({.k = 2}, tally, Observable::order); }, refuses_with("no observation"));
    EXPECT_THAT([] { curve_of({}, {}, Observable::order); }, refuses_with("no observation"));
    Tally later = tally;
    later.observed.at = {5};
    EXPECT_THAT([&] { later += tally; }, refuses_with("same steps"));
}

}  // namespace
}  // namespace ringmarch
