#include <numeric>
#include <random>

#include "statistics/tally.hpp"
#include "support/experiments.hpp"
#include "support/records.hpp"
#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

/// Nearly every T is distinct.
Point slow_point() { return {4, 2, Layout{">.../<..."}, 1, 1e-9, 0, Goal::global}; }

Tally slow_tally(TrialRange range, std::optional<double> resolution) {
    return make_engine(Backend::cpu)->run(slow_point(), 0, range, {.resolution = resolution}).value();
}

TEST(Bins, TileTheTimesAndAreNoWiderThanAsked) {
    std::mt19937_64 random(1);
    for (const double resolution : {0.9, 0.25, 0.1, 1e-3, 1e-20}) {
        const Binning binning{resolution};
        for (int round = 0; round < 5000; ++round) {
            const std::uint64_t steps = (random() & max_step_limit) >> random() % 49;
            const std::uint64_t lowest = binning.lowest_beside(steps);
            const std::uint64_t highest = binning.highest_beside(steps);
            ASSERT_TRUE(lowest <= steps && steps <= highest);
            ASSERT_EQ(binning.lowest_beside(highest), lowest);
            ASSERT_EQ(binning.lowest_beside(highest + 1), highest + 1);
            const double allowed = std::max(1.0, resolution * static_cast<double>(lowest));
            ASSERT_THAT(highest - lowest + 1, testing::AllOf(testing::Le(allowed), testing::Gt(allowed / 4)));
        }
    }
    EXPECT_EQ(Binning{1e-3}.lowest_beside(1'000'000), 999'936U);
}

TEST(Bins, KeepTheMeanItsIntervalAndTheLongestTrial) {
    const Tally exact = slow_tally({0, 20'000}, {});
    const Tally wide = slow_tally({0, 20'000}, 0.01);
    EXPECT_LT(wide.histogram.size(), exact.histogram.size() / 10);
    EXPECT_EQ(wide.longest, exact.longest);
    const Summary expected = summarise(exact);
    const Summary summary = summarise(wide);
    EXPECT_EQ(summary.mean, expected.mean);
    EXPECT_NEAR(summary.se.value(), expected.se.value(), 1e-13 * expected.se.value());
    EXPECT_THAT(summary.q90.value(), testing::AllOf(testing::Ge(expected.q90.value()),
                                                    testing::Le(expected.q90.value() + expected.q90.value() / 100)));
}

TEST(Bins, AddExactlyAndToTheCoarser) {
    const Tally whole = slow_tally({0, 3000}, 0.01);
    for (const std::optional<double> other : {std::optional<double>{}, {0.001}, {0.01}}) {
        Tally first = slow_tally({0, 1000}, other);
        Tally second = slow_tally({1000, 3000}, 0.01);
        EXPECT_TRUE((Tally(first) += second) == whole);
        EXPECT_TRUE((second += first) == whole);
    }
}

TEST(Bins, DoNotOverflowAtTheLimitsOrHideASpreadWithinOne) {
    TallyBuilder builder(0, {}, {.resolution = 0.1});
    builder.add_alike({Outcome::finished, false, max_step_limit}, max_trials / 2);
    builder.add_alike({Outcome::finished, false, max_step_limit - 2}, max_trials / 2);
    builder.offer_longest(0, max_step_limit);
    const Tally tally = std::move(builder).finish();
    EXPECT_EQ(tally.histogram.size(), 1U);
    EXPECT_EQ(summarise(tally).mean, max_step_limit - 1);
    EXPECT_NEAR(summarise(tally).stddev.value(), 1, 1e-9);
    EXPECT_EQ(judge_precision(slow_point(), tally, {max_trials, 0.01}), Verdict::precise);
}

TEST(Bins, AreShownWithoutAComb) {
    const CoarseHistogram exact = coarsen(slow_tally({0, 50'000}, {}), 14, 0.9);
    const CoarseHistogram shown = coarsen(slow_tally({0, 50'000}, 0.25), 14, 0.9);
    ASSERT_EQ(shown.width, exact.width);
    for (std::size_t bar = 0; bar < exact.counts.size(); ++bar)
        EXPECT_NEAR(static_cast<double>(shown.counts.at(bar)) / static_cast<double>(exact.counts[bar]), 1, 0.15);
    EXPECT_EQ(std::reduce(shown.counts.begin(), shown.counts.end(), shown.beyond),
              slow_tally({0, 50'000}, {}).finished);
}

TEST(Bins, AGrowingExactHistogramIsToldOfWhileTheRunGoesOn) {
    Experiment experiment{.points = {slow_point()}, .trials = max_trials, .hardware = {.backend = Backend::cpu}};
    std::atomic<bool> cancel = false;
    const auto on_warning = [&](const Warning& warning) {
        EXPECT_THAT(warning.message.text(), testing::HasSubstr("resolution = 0.1%"));
        cancel = true;
    };
    EXPECT_THAT(kinds_in(run(experiment, {.cancel = &cancel, .on_warning = on_warning})),
                testing::Contains(Warning::Kind::many_bins));
    experiment.trials = 2 * many_bins;
    experiment.resolution = 0.001;
    EXPECT_THAT(kinds_in(run(experiment)), testing::Not(testing::Contains(Warning::Kind::many_bins)));
}

}  // namespace
}  // namespace ringmarch::detail
