#include "diagnostics/sample_points.hpp"
#include "model/prepared_point.hpp"
#include "support/cpu_engines.hpp"
#include "support/data.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

class Target : public testing::TestWithParam<Variant> {
  protected:
    const VectorTarget& target = *GetParam().target;
    std::unique_ptr<Engine> engine = make_cpu_engine(target, GetParam().grouping);
    std::unique_ptr<Engine> reference = make_engine(Backend::reference);
};

TEST_P(Target, EqualsTheReferenceOverWholeTrialsOfLargeArenas) {
    expect_same(*engine, *reference, erratic_point(300, 33, Density{0.02}, 0), 1, {0, 3});
    expect_same(*engine, *reference, erratic_point(65, 70, Locusts{300}, 0), 2, {0, 5});
    expect_same(*engine, *reference, erratic_point(33, 33, Locusts{40}, 0.5), 3, {0, 3});
}

/// Dense, with gaps of many words, and with empty tracks that bar movers; some fill their last vector and some not.
TEST_P(Target, EqualsTheReferenceOnTracksOfManyVectors) {
    std::uint64_t seed = 0;
    for (const int n : {1536, 1537, 1700}) {
        for (const Point& point : std::vector<Point>{{n, 2, Density{0.5}, 1, 0.1, 0, Goal::global, 12},
                                                     {n, 4, Density{0.05}, 0.7, 0.02, 0.1, Goal::global, 12},
                                                     {n, 3, Density{0.3}, 0, 0.5, 0, Goal::global, 12},
                                                     {n, 4, Density{0.005}, 1, 0, 0, Goal::local, 12},
                                                     {n, 7, Locusts{12}, 1, 0.004, 0, Goal::global, 12}}) {
            expect_same(*engine, *reference, point, ++seed, {0, 3}, Estimator::controlled);
            expect_same_observations(*engine, *reference, point, seed, {0, 3}, {1, 12});
        }
    }
}

TEST_P(Target, GivesTheKnownTrials) { expect_known_trials(*engine, 1e30); }

TEST_P(Target, DrawsThePhiloxWordsOfTheScalarCode) {
    for (const int k : {1, 2, 5, 9, 200}) {
        const PreparedPoint prepared(erratic_point(30, k, Density{0.1}, 0.1), 5);
        const Plan& plan = prepared.plan();
        Word expected = 0;
        for (int step = 0; step < 100; ++step)
            expected ^= draw(plan.key, moment_of(0, step), Purpose::step_words, plan.step_words.calls - 1).back();
        EXPECT_EQ(loops_for(target, plan.shape, 1, GetParam().grouping).draw_only(plan, 100), expected);
    }
}

TEST_P(Target, RunsTheHighestTrialIndices) {
    const Point point = erratic_point(8, 3, Density{0.3}, 0.1);
    expect_same(*engine, *reference, point, ~0ULL, {max_trials - 20, max_trials});
    expect_same(*engine, *reference, point, 6, {(1ULL << 32) - 10, (1ULL << 32) + 10});
}

INSTANTIATE_TEST_SUITE_P(Cpu, Target, testing::ValuesIn(all_variants()), testing::PrintToStringParamName());

TEST(Cpu, EqualsTheReferenceAtRandomPoints) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    for (const VectorTarget* target : supported_targets()) {
        const auto engines = cpu_engines(target);
        for (std::uint64_t seed = 0; const Point& point : sample_points(target->lanes, 364, 40'000))
            expect_same(engines, *reference, point, ++seed, {5, 42});
    }
}

void expect_same_with_variants(int points, std::uint64_t trials) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    auto engines = cpu_engines();
    engines.push_back(make_engine(Backend::cpu));
    for (std::uint64_t seed = 0; const Point& point : varied_sample_points(30, points, 30'000)) {
        ++seed;
        expect_same(engines, *reference, point, seed, {5, 5 + trials},
                    seed % 2 == 0 ? Estimator::controlled : Estimator::plain);
        expect_same_observations(engines, *reference, point, seed, {5, 8}, some_steps_of(point));
    }
}

TEST(Cpu, EqualsTheReferenceWithVariantsAtRandomPoints) { expect_same_with_variants(364, 37); }
/// Few enough for the sanitizers.
TEST(Cpu, EqualsTheReferenceWithVariantsAtEachSize) { expect_same_with_variants(26, 5); }

/// Locusts many words apart, on both sides of the sight and across the ring's seam.
TEST(Cpu, SeesAndFindsBacksAcrossWords) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    for (const int n : {64, 97, 200}) {
        for (const int sight : {2, 31, 32, 33, 63, 64, 65, 150}) {
            const Point point{n, 2, Locusts{7}, 1, 0.05, 0.1, Goal::global, 80, 0.5, 0.5, 1, 0.05, 1.0 * sight};
            expect_same_observations(cpu_engines(), *reference, point, 0, {0, 9}, {80});
        }
    }
}

TEST(Cpu, CountsTheControlsOfTheReference) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    for (const VectorTarget* target : supported_targets()) {
        const auto engines = cpu_engines(target);
        for (std::uint64_t seed = 0; const Point& point : sample_points(target->lanes + 100, 182, 60'000))
            expect_same(engines, *reference, point, ++seed, {5, 30}, Estimator::controlled);
    }
    for (const Point& point : points_with_scaled_weights())
        expect_same(cpu_engines(), *reference, point, 1, {0, 2}, Estimator::controlled);
}

TEST(Cpu, ObservesWhatTheReferenceDoes) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    const auto engines = cpu_engines();
    for (std::uint64_t seed = 0; const Point& point : sample_points(6, 200, 6000))
        expect_same_observations(engines, *reference, point, ++seed, {2, 37}, some_steps_of(point));
}

/// Lanes that keep in step are summed together, in words while their counts are small.
TEST(Cpu, SumsWholeGroupsOfObservedTrialsExactly) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    expect_same_observations(cpu_engines(), *reference, erratic_point(30, 5, Density{0.5}, 0.02), 1, {0, 70},
                             {0, 1, 2, 9});
    expect_same_observations(cpu_engines(), *reference, erratic_point(9, 3, Density{0.3}, 1e-3), 2, {0, 64},
                             {3, 4, 10, 11});
    expect_same_observations(cpu_engines(), *reference, erratic_point(17'000, 2, Density{0.48}, 0), 3, {0, 32}, {0, 1});
    expect_same_observations(cpu_engines(), *reference, erratic_point(32, 4, Density{0.5}, 0.9), 4, {0, 32},
                             {150, 250, 700});
}

TEST(Cpu, JumpsExactlyWhereTheReferenceSteps) {
    const std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    const auto engines = cpu_engines();
    for (const int n : {1, 2, 5, 31, 32, 33, 64, 100}) {
        for (const double density : {0.1, 0.5, 0.75})
            expect_same(engines, *reference, erratic_point(n, 2, Density{density}, 0.01 / n, 6000), 4, {0, 20});
    }
}

/// Trials end at different steps here, so the last ones change groups in mid-flight, some with an erratic locust due.
TEST(Cpu, FinishesTheLastTrialsOfARangeSpreadWithTheSameResults) {
    for (const VectorTarget* target : supported_targets()) {
        const std::unique_ptr<Engine> engine = make_cpu_engine(*target);
        const std::unique_ptr<Engine> side_by_side = make_cpu_engine(*target, Grouping::side_by_side);
        for (const Point& point : {erratic_point(30, 40, Density{0.2}, 0), erratic_point(70, 9, Density{0.3}, 0.3),
                                   erratic_point(12, 12, Density{0.3}, 1e-3), Point{200, 8, Density{0.1}, 0}})
            expect_same(*engine, *side_by_side, point, 1, {0, 40}, Estimator::controlled);
    }
}

TEST(Cpu, SpreadsFewOrLargeTrialsOverTheVector) {
    for (const VectorTarget* target : supported_targets()) {
        if (target->lanes == 1) continue;
        const auto spreads = [&](int n, int k, std::uint64_t trials) {
            const Loops* const loops = &loops_for(*target, shape_of(n, k), trials);
            return loops == &target->spread.at(n > 32 ? 1 : 0) && loops->trials == 1;
        };
        EXPECT_TRUE(spreads(300'000, 5, 4) && spreads(30, 50'000, 4) && spreads(300'000, 5, 1'000'000));
        EXPECT_TRUE(spreads(1000, 8, 4) && spreads(30, 30, 4));
        const auto width = [&](double density) {
            return make_cpu_engine(*target)->width({100, 1500, Density{density}});
        };
        EXPECT_TRUE(target->lanes < 8 || (width(0.1) == 1 && width(0.02) > 1));
        EXPECT_FALSE(spreads(1000, 8, 1000) || spreads(30, 30, 1000) || spreads(30, 5, 100));
    }
}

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
