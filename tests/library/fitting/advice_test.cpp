#include "support/experiments.hpp"
#include "support/fitting.hpp"
#include "support/folder.hpp"

namespace ringmarch {
namespace {

class FitAdvice : public FolderTest {
  protected:
    /// A trial at its first point takes some twenty times the steps of one at its last.
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.01:0.9:log30")};
    const FitOptions everywhere{.at = parse_real_sweep("0.01:0.9:log200")};

    static double steps_in(const Results& results) {
        double steps = 0;
        for (const PointResult& one : results.points) steps += static_cast<double>(one.tally.steps);
        return steps;
    }
};

// The degree rises with the trials here, which leaves wide gaps if the advice names few points.
TEST_F(FitAdvice, ReachesItsBandForLessThanEvenTrials) {
    constexpr double band = 0.015;
    for (const std::uint64_t seed : {1, 2, 3}) {
        const std::string store = std::to_string(seed);
        const Results first = run({.points = points_of(sweep), .trials = 2000, .seed = seed, .out = store});
        const auto follow_advice = [&] {
            Advice advice = advise(fit(load(store)), band);
            EXPECT_FALSE(advice.is_new_seed);
            EXPECT_EQ(advice.experiment.seed, seed);
            advice.experiment.out = store;
            if (!advice.experiment.points.empty()) run(advice.experiment);
            return widest_band_of(fit(load(store), everywhere).curves.at(0));
        };
        EXPECT_LT(follow_advice(), 1.3 * band);
        EXPECT_THAT(follow_advice(), testing::AllOf(testing::Gt(0.7 * band), testing::Le(band)));

        const double growth = steps_in(load(store)) / steps_in(first);
        const Results even = swept({.start = sweep.start, .p = parse_real_sweep("0.01:0.9:log100")},
                                   static_cast<std::uint64_t>(600 * growth), seed);
        EXPECT_GT(widest_band_of(fit(even, everywhere).curves.at(0)), 1.5 * band);
    }
}

TEST_F(FitAdvice, TakesANewSeedBesideSeveral) {
    const Results one = swept(sweep, 1000, 0);
    const Results two = swept(sweep, 1000, 1);
    const Fit rough = fit({one, two}, everywhere);
    const Advice advice = advise(rough);
    EXPECT_TRUE(advice.is_new_seed);
    EXPECT_EQ(advice.experiment.seed, 2U);
    EXPECT_NEAR(advice.band, widest_band_of(rough.curves.at(0)) / 2, 0.02 * advice.band);
    const Results more = run(advice.experiment);
    EXPECT_NEAR(widest_band_of(fit({one, two, more}, everywhere).curves.at(0)), advice.band, 0.25 * advice.band);
}

TEST_F(FitAdvice, PutsNewPointsInAGap) {
    const Fit gapped = fit(swept({.start = {three_locusts()}, .p = parse_real_sweep("0.01,0.2:0.9:0.02")}, 4000));
    EXPECT_THAT(advise(gapped, 0.02).experiment.points,
                testing::Contains(testing::Field(&Point::p, testing::AllOf(testing::Gt(0.015), testing::Lt(0.1)))));
}

TEST_F(FitAdvice, IsEmptyForABandThatHoldsAlready) {
    const Fit fitted = fit(swept(sweep, 2000));
    EXPECT_THAT(advise(fitted, 0.5).experiment.points, testing::IsEmpty());
    EXPECT_THAT([&] { advise(fitted, 0.0); }, refuses_parameter("band"));
    EXPECT_THAT([&] { advise(fitted, 1e-12); }, refuses_parameter("band"));
}

}  // namespace
}  // namespace ringmarch
