#include "diagnostics/sample_points.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "model/prepared_point.hpp"
#include "support/data.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

class Target : public testing::TestWithParam<const VectorTarget*> {
  protected:
    std::unique_ptr<Engine> engine = make_cpu_engine(*GetParam());
    std::unique_ptr<Engine> reference = make_engine(Backend::reference);
};

TEST_P(Target, EqualsTheReferenceAtRandomPoints) {
    std::uint64_t seed = 0;
    for (const Point& point : sample_points(GetParam()->lanes, 364, 60'000))
        expect_same(*engine, *reference, point, ++seed, {5, 30});
}

TEST_P(Target, CountsTheControlsOfTheReference) {
    std::uint64_t seed = 0;
    for (const Point& point : sample_points(GetParam()->lanes + 100, 182, 60'000))
        expect_same(*engine, *reference, point, ++seed, {5, 30}, Estimator::controlled);
    for (const Point& point : points_with_scaled_weights())
        expect_same(*engine, *reference, point, 1, {0, 2}, Estimator::controlled);
}

TEST_P(Target, EqualsTheReferenceOverWholeTrialsOfLargeArenas) {
    expect_same(*engine, *reference, erratic_point(300, 33, Density{0.02}, 0), 1, {0, 3});
    expect_same(*engine, *reference, erratic_point(65, 70, Locusts{300}, 0), 2, {0, 5});
    expect_same(*engine, *reference, erratic_point(33, 33, Locusts{40}, 0.5), 3, {0, 3});
}

TEST_P(Target, JumpsExactlyWhereTheReferenceSteps) {
    for (const int n : {1, 2, 5, 31, 32, 33, 64, 100}) {
        for (const double density : {0.1, 0.5, 0.75}) {
            expect_same(*engine, *reference, erratic_point(n, 2, Density{density}, 0.01 / n, 6000), 4, {0, 20});
        }
    }
}

TEST_P(Target, GivesTheKnownTrials) { expect_known_trials(*engine, 1e30); }

TEST_P(Target, DrawsThePhiloxWordsOfTheScalarCode) {
    const PreparedPoint prepared(erratic_point(30, 9, Density{0.1}, 0.1), 5);
    EXPECT_EQ(GetParam()->draw_only(prepared.plan(), 100), scalar_target.draw_only(prepared.plan(), 100));
}

TEST_P(Target, RunsTheHighestTrialIndices) {
    const Point point = erratic_point(8, 3, Density{0.3}, 0.1);
    expect_same(*engine, *reference, point, ~0ULL, {max_trials - 20, max_trials});
    expect_same(*engine, *reference, point, 6, {(1ULL << 32) - 10, (1ULL << 32) + 10});
}

INSTANTIATE_TEST_SUITE_P(Cpu, Target, testing::ValuesIn(supported_targets()),
                         [](const auto& one) { return std::string(one.param->name); });

TEST(Reference, GivesTheKnownTrials) { expect_known_trials(*make_engine(Backend::reference), 1e8); }

TEST(Cpu, SkippingAheadReachesTheArenaOfSingleSteps) {
    for (const Point& point : sample_points(31, 182, 60'000)) {
        Trial stepped(point, 1, 2);
        while (!stepped.result() && stepped.steps() < point.max_steps / 2) stepped.step();
        Trial skipped(point, 1, 2, point.max_steps / 2);
        ASSERT_EQ(skipped.steps(), stepped.steps());
        skipped.step();
        stepped.step();
        EXPECT_EQ(skipped.arena().text(), stepped.arena().text());
    }
}

TEST(Cpu, StepsAcrossThe32BitBoundaryOfTheStepCounter) {
    const Point point{6, 2, Layout{">.>.../<..<.."}, 1, 1e-11, 0, Goal::global, 0};
    Trial stepped(point, 0, 0, (1ULL << 32) - 3);
    for (int step = 0; step < 6; ++step) stepped.step();
    EXPECT_EQ(Trial(point, 0, 0, (1ULL << 32) + 3).arena().text(), stepped.arena().text());
    Moment<Word> moment = moment_of(max_trials - 1, (1ULL << 32) - 1);
    tick(moment);
    EXPECT_EQ(moment.highs, moment_of(max_trials - 1, 1ULL << 32).highs);
}

TEST(Cpu, RunsTheLargestArenas) {
    const std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
    EXPECT_EQ(cpu->run(erratic_point(4096, 4096, Density{0.3}, 0.1, 2), 0, {0, 1}).steps, 2U);
    EXPECT_EQ(cpu->run({1 << 24, 1, TwoSegments{2}, 1, 0, 0, Goal::local, 3}, 0, {0, 1}).censored, 1U);
}

TEST(Engines, RefuseBadPointsAndRanges) {
    const std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
    EXPECT_THAT([&] { cpu->run({.p = NAN}, 0, {0, 1}); }, refuses_with("erratic nan"));
    EXPECT_THAT([&] { cpu->run({.start = Layout{"><"}}, 0, {0, 1}); }, refuses_with("length 30"));
    EXPECT_THAT([&] { cpu->run({}, 0, {2, 1}); }, refuses_with("ascend"));
    EXPECT_THAT([&] { cpu->run({}, 0, {0, max_trials + 1}); }, refuses_with("2^48"));
    EXPECT_EQ(cpu->run({}, 0, {7, 7}).trials(), 0U);
}

}  // namespace
}  // namespace ringmarch::detail
