// Sweeps that no one smooth curve describes.

#include "support/experiments.hpp"
#include "support/fitting.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;

auto is_left_out(double x, const std::string& reason) {
    return testing::AllOf(testing::Field(&LeftOutPoint::x, x),
                          testing::Field(&LeftOutPoint::reason, HasSubstr(reason)));
}

auto refuses_fit(const std::string& words) { return testing::ThrowsMessage<InputError>(HasSubstr(words)); }

Sweep gentle_sweep() { return {.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.8:log15")}; }

TEST(FitCautions, AGentleSweepGetsNone) {
    const Fit fitted = fit(swept(gentle_sweep(), 2000));
    EXPECT_THAT(fitted.warnings, testing::IsEmpty());
    EXPECT_EQ(fitted.curves.at(0).points.size(), 15U);
}

TEST(FitCautions, PFromZeroLeavesOutZero) {
    const Results results = swept({.p = parse_real_sweep("0:0.3:0.02")}, 1000);
    const Fit fitted = fit(results);
    EXPECT_THAT(fitted.curves.at(0).left_out, testing::ElementsAre(is_left_out(0, "most trials did not finish")));
    EXPECT_THAT(warning_of(fitted, Warning::Kind::left_out), HasSubstr("p = 0 "));
    EXPECT_THAT([&] { fit(results, {.at = {0.01}}); }, refuses_fit("never extrapolates"));
    EXPECT_THAT([&] { std::ignore = fitted.curves[0].value_at(0.01); }, refuses_parameter("at"));
}

TEST(FitCautions, PUpToOneLeavesOutTheLockAndTheTraps) {
    const Fit fitted = fit(swept({.p = parse_real_sweep("0.5:0.95:0.05,0.99999,1")}, 3000));
    EXPECT_THAT(fitted.curves.at(0).left_out,
                testing::ElementsAre(is_left_out(0.99999, "near a trap"), is_left_out(1, "lock for good")));
    EXPECT_EQ(fitted.curves[0].x_high, 0.95);
}

TEST(FitCautions, WhetherAPointStaysDoesNotDependOnItsLongTrials) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.8:log100")};
    Results results = swept(sweep, 200);
    // The trials of a far slower point stand in for a run that met very long ones.
    PointResult& unlucky = results.points[50];
    const PointResult slow = swept({.start = {three_locusts()}, .p = {0.002}}, 200).points.at(0);
    unlucky.tally = slow.tally;
    unlucky.summary = slow.summary;
    const Fit fitted = fit(results);
    EXPECT_THAT(fitted.curves.at(0).left_out, testing::IsEmpty());
    EXPECT_EQ(fitted.curves[0].points.size(), 100U);
}

TEST(FitCautions, CensoredPointsAreLeftOut) {
    const Results results = swept({.p = parse_real_sweep("0.02:0.8:log20"), .max_steps = 8000}, 500);
    const Fit fitted = fit(results);
    std::vector<double> censored;
    for (const PointResult& one : results.points) {
        if (one.tally.censored > 0) censored.push_back(one.point.p);
    }
    ASSERT_GT(censored.size(), 2U);
    const std::vector<LeftOutPoint>& left_out = fitted.curves.at(0).left_out;
    for (const double p : censored) EXPECT_THAT(left_out, testing::Contains(is_left_out(p, "no mean")));
    // So are those beside them, which were kept for meeting no long trial.
    EXPECT_THAT(left_out.back().reason, HasSubstr("only luck"));
    for (const FittedPoint& point : fitted.curves[0].points) EXPECT_LT(point.mean, 8000.0 / 25);
    EXPECT_THAT(warning_of(fitted, Warning::Kind::censored), HasSubstr("Raise `max_steps`"));
}

TEST(FitCautions, OddAndEvenRingsPartOnlyIfTheyDiffer) {
    const Fit apart = fit(swept({.n = parse_whole_sweep("25:40"), .p = {0.02}}, 1000));
    ASSERT_EQ(apart.curves.size(), 2U);
    EXPECT_EQ(apart.curves[0].name, "odd n");
    EXPECT_NEAR(apart.curves[0].value_at(31).mean, 2620, 130);
    EXPECT_NEAR(apart.curves[1].value_at(30).mean, 1910, 100);
    EXPECT_FALSE(apart.curves[1].covers(31));
    EXPECT_THAT(apart.crossings, testing::IsEmpty());

    const Fit together =
        fit(swept({.n = parse_whole_sweep("25:40"), .start = {Locusts{15}}, .p = {0.2}, .r = {0.3}}, 1000));
    ASSERT_EQ(together.curves.size(), 1U);
    EXPECT_TRUE(together.curves[0].smooth);
}

TEST(FitCautions, EvenRingsSayNothingOfOddOnes) {
    const Results results = swept({.n = parse_whole_sweep("22:38:2"), .p = {0.02}}, 500);
    EXPECT_THAT([&] { fit(results, {.at = {31}}); }, refuses_fit("for even n"));
    const Fit fitted = fit(results);
    EXPECT_NEAR(fitted.curves.at(0).value_at(30).mean, 1910, 100);
    EXPECT_THAT([&] { std::ignore = fitted.curves[0].value_at(31); }, refuses_parameter("at"));
    EXPECT_NE(warning_of(fitted, Warning::Kind::odd_and_even), "");
    EXPECT_TRUE(fit(swept({.n = parse_whole_sweep("22:38:2")}, 500)).curves.at(0).covers(31));
}

TEST(FitCautions, ASteadyMarchStandsApart) {
    const Results results = swept({.p = {0.02}, .r = parse_real_sweep("0:0.8:0.1")}, 300);
    EXPECT_THAT(fit(results).curves.at(0).left_out, testing::ElementsAre(is_left_out(0, "without stalls")));
    EXPECT_THAT([&] { fit(results, {.at = {0.01}}); }, refuses_fit("no curve reaches it"));
}

TEST(FitCautions, AQuorumsStairsGiveNoValues) {
    const Sweep sweep{.n = {11}, .k = {2}, .start = {Locusts{10}}, .p = {0.2}, .quorum = parse_real_sweep("0.6:1:0.1")};
    const Fit fitted = fit(swept(sweep, 10'000), {.at = {0.65}});
    EXPECT_FALSE(fitted.curves.at(0).smooth);
    EXPECT_THAT(fitted.curves[0].values, testing::IsEmpty());
    EXPECT_THAT(warning_of(fitted, Warning::Kind::not_smooth), HasSubstr("stairs"));
    EXPECT_THAT([&] { advise(fitted); }, refuses_fit("no curve is smooth"));
}

TEST(FitCautions, NoCurveSkipsThePeakOfFairConflictsOrAShortSight) {
    Sweep sweep{.n = {60}, .k = {1}, .start = {Locusts{40}}, .clockwise_wins = parse_real_sweep("0.05:0.95:0.1")};
    EXPECT_THAT([&] { fit(swept(sweep, 300), {.at = {0.5}}); }, refuses_fit("crosses a jump"));
    sweep.clockwise_wins = parse_real_sweep("0.4:0.6:0.01");
    EXPECT_NEAR(fit(swept(sweep, 2000)).curves.at(0).value_at(0.5).mean, 328, 10);
    const Results sights = swept({.p = {0.1}, .sight = parse_real_sweep("1:21:2")}, 300);
    EXPECT_EQ(fit(sights).curves.at(0).x_low, 7);
}

TEST(FitCautions, HalfFillingCutsACurveInTwo) {
    Sweep sweep{.start = {}, .p = {0.001}};
    for (int locusts = 66; locusts <= 84; ++locusts) sweep.start.emplace_back(Locusts{locusts});
    const Fit fitted = fit(swept(sweep, 300));
    ASSERT_EQ(fitted.curves.size(), 2U);
    EXPECT_EQ(fitted.curves[0].x_high, 74);
    EXPECT_EQ(fitted.curves[1].x_low, 76);
    EXPECT_EQ(fitted.curves[1].name, "above half filling");
    EXPECT_THAT(fitted.curves[0].left_out, testing::ElementsAre(is_left_out(75, "half filling")));
    EXPECT_NE(warning_of(fitted, Warning::Kind::half_filling), "");
}

TEST(FitCautions, TooFewPointsForTheBendsGiveNoValueInAWideGap) {
    const Sweep sweep{.n = {12}, .k = {3}, .start = {Density{0.2}}, .p = parse_real_sweep("0.01:0.91:0.15")};
    const Fit fitted = fit(swept(sweep, 10'000, 0, Estimator::controlled), {.at = {0.05, 0.5}});
    EXPECT_THAT(fitted.curves.at(0).values, testing::ElementsAre(testing::Field(&FitValue::x, 0.5)));
    EXPECT_THAT(warning_of(fitted, Warning::Kind::loose_curve), HasSubstr("no value at p = 0.05"));
}

TEST(FitCautions, OneStrayPointAmongManyIsNamed) {
    Results results = swept({.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.8:lin701")}, 1000);
    ASSERT_TRUE(fit(results).curves.at(0).smooth);
    Summary& stray = results.points[300].summary;
    stray.mean = stray.mean.value_or(0) + 9 * stray.se.value_or(0);
    const Results other = swept({.start = {three_locusts()}, .q = {0}, .p = parse_real_sweep("0.1:0.8:log15")}, 1000);
    const Fit fitted = fit({results, other});
    EXPECT_THAT(warning_of(fitted, Warning::Kind::not_smooth), HasSubstr("are p = 0.4 (+"));
    EXPECT_THAT(fitted.curves.at(0).values, testing::IsEmpty());
    EXPECT_THAT(fitted.curves[0].turns, testing::IsEmpty());
    EXPECT_THAT(fitted.ratios, testing::IsEmpty());
    EXPECT_THAT([&] { std::ignore = fitted.curves[0].value_at(0.3); }, refuses_parameter("at"));
}

TEST(FitCautions, TooFewPointsAreRefused) {
    EXPECT_THAT([] { fit(swept({.p = {0.2}}, 100)); }, refuses_fit("nothing is swept"));
    EXPECT_THAT([] { fit(swept({.p = {0, 0.2, 0.3, 0.4, 0.5}}, 500)); },
                refuses_fit("has 4 usable values of p, and needs 5; it leaves out p = 0"));

    const Results whole = swept(gentle_sweep(), 1000);
    const Results few = swept({.start = {three_locusts()}, .q = {0}, .p = {0.2, 0.3}}, 1000);
    const Fit fitted = fit({whole, few});
    EXPECT_EQ(fitted.curves.size(), 1U);
    EXPECT_THAT(warning_of(fitted, Warning::Kind::too_few_points), HasSubstr("q = 0 has 2 usable values"));
}

TEST(FitCautions, SharedTrialsAreRefused) {
    Sweep sweep{.p = parse_real_sweep("0.1:0.8:log15")};
    const Results global = swept(sweep, 1000);
    const Results more = swept(sweep, 2000);
    EXPECT_THAT([&] { fit({global, more}); }, refuses_fit("share their trials"));
    sweep.until = Goal::local;
    const Results local = swept(sweep, 1000);
    EXPECT_THAT([&] { fit({global, local}); }, refuses_fit("both goals"));
    const Results apart = swept(sweep, 1000, 1);
    EXPECT_EQ(fit({global, apart}).curves.size(), 2U);
}

TEST(FitCautions, ACurveGivesNoValueBeyondItsOwnEnds) {
    const Results wide = swept(gentle_sweep(), 1000);
    const Results narrow = swept({.start = {three_locusts()}, .q = {0}, .p = parse_real_sweep("0.3:0.6:0.03")}, 1000);
    const Fit fitted = fit({wide, narrow}, {.at = {0.2, 0.4}});
    EXPECT_EQ(fitted.curves.at(0).values.size(), 2U);
    EXPECT_THAT(fitted.curves.at(1).values, testing::ElementsAre(testing::Field(&FitValue::x, 0.4)));
    EXPECT_THAT(fitted.ratios.at(0).values, testing::ElementsAre(testing::Field(&RatioValue::x, 0.4)));
    EXPECT_THAT(warning_of(fitted, Warning::Kind::outside_curve), HasSubstr("only from p = 0.3 to 0.6"));
}

TEST(FitCautions, AValueInAWideGapIsLooseAndFinite) {
    const Results results = swept({.start = {three_locusts()}, .p = parse_real_sweep("0.001,0.3:0.95:0.01")}, 20'000);
    const Fit fitted = fit(results, {.at = {0.004}});
    EXPECT_THAT(warning_of(fitted, Warning::Kind::loose_curve), HasSubstr("p = 0.004"));
    EXPECT_TRUE(std::isfinite(fitted.curves.at(0).values.at(0).band_high));
}

}  // namespace
}  // namespace ringmarch
