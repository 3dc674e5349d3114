// How far trials go by default, and what is left of a mean where they do not all finish.

#include "support/experiments.hpp"
#include "support/folder.hpp"
#include "support/markov_chain.hpp"

namespace ringmarch {
namespace {

using StepLimits = FolderTest;

Hardware two_threads() { return {.backend = Backend::cpu, .threads = 2}; }

PointResult result_of(const Point& point, std::uint64_t trials = default_trials, std::uint64_t seed = 0) {
    return run({.points = {point}, .trials = trials, .seed = seed, .hardware = two_threads()}).points.front();
}

/// Its trials outlast the formula's limit of 10,000 steps.
Point slow_point() { return {.start = Locusts{14}, .p = 0.1, .until = Goal::global, .reversal = 0.05}; }

void expect_no_mean(const Summary& summary) {
    for (const std::optional<double>& figure :
         {summary.mean, summary.se, summary.ci_high, summary.stddev, summary.plain_mean, summary.plain_se})
        EXPECT_EQ(figure, std::nullopt);
}

TEST_F(StepLimits, RiseAsFarAsTheTrialsNeed) {
    const Summary slow =
        run({.points = {slow_point()}, .precision = 0.02, .hardware = two_threads()}).points[0].summary;
    EXPECT_LT(slow.ci_low.value(), 4528);
    EXPECT_GT(slow.ci_high.value(), 4528);
    const Summary turning = result_of({.n = 60,
                                       .start = Density{0.4},
                                       .p = 0.1,
                                       .until = Goal::counterclockwise,
                                       .start_clockwise = 1,
                                       .backing = 1,
                                       .reversal = 0.01,
                                       .quorum = 0.6},
                                      500)
                                .summary;
    EXPECT_LT(turning.ci_low.value(), 134'000);
    EXPECT_GT(turning.ci_high.value(), 134'000);
}

TEST_F(StepLimits, StayLowWhereAMeanIsOutOfReach) {
    const Point hopeless{.start = Density{0.2}, .p = 0.1, .until = Goal::global, .reversal = 0.05};
    const Results results = run({.points = {hopeless}, .precision = 0.5, .hardware = two_threads()});
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = results.points.front();
    EXPECT_EQ(point.max_steps, 10'000U);
    EXPECT_EQ(tally.trials(), 1024U);
    expect_no_mean(summary);
    EXPECT_NEAR(summary.ci_low.value(), 9750, 100);
    EXPECT_NEAR(summary.finished_mean.value(), 5000, 1500);
    EXPECT_LT(summary.never.value().high, 0.01);
    EXPECT_THAT(kinds_in(results), testing::ElementsAre(Warning::Kind::censored, Warning::Kind::none_finish));
}

TEST_F(StepLimits, DependOnNothingButThePoint) {
    const PointResult whole = result_of(slow_point(), 300, 5);
    for (const std::uint64_t shard : {0U, 1U}) {
        run({.points = {slow_point()},
             .trials = 300,
             .seed = 5,
             .shard = {shard, 2},
             .hardware = {.backend = Backend::cpu, .threads = 1},
             .out = std::to_string(shard)});
    }
    run({.points = {slow_point()}, .trials = 1, .seed = 6, .out = "other"});
    EXPECT_EQ(merge({.stores = {"0", "1"}}).points.at(0).tally, whole.tally);
    EXPECT_THAT(merge({.stores = {"0", "other"}}).points,
                testing::ElementsAre(testing::Field(&PointResult::point, whole.point)));

    const LongestTrial longest = whole.tally.longest.value();
    ASSERT_GT(longest.steps, step_limit(slow_point()));
    EXPECT_EQ(Trial(slow_point(), 5, longest.trial, max_step_limit).result().value().steps, longest.steps);
    Trial stepped(slow_point(), 5, longest.trial, step_limit(slow_point()) - 1);
    stepped.step();
    EXPECT_FALSE(stepped.result());
}

TEST_F(StepLimits, OfAStoreRiseOnlyIfNoTrialWasCensored) {
    Point quick = slow_point();
    quick.start = Locusts{10};
    std::vector<Point> low{quick, slow_point()};
    for (Point& point : low) point.max_steps = step_limit(point);
    const Experiment raised{.points = {quick, slow_point()}, .trials = 100, .hardware = two_threads(), .out = "kept"};
    run({.points = low, .trials = 100, .hardware = two_threads(), .out = "kept"});
    double done = 0;
    const Results results =
        run(raised, {.on_progress = [&](const Progress& progress) { done = progress.trials_done; }});
    EXPECT_EQ(done, 100);
    EXPECT_EQ(results.points[0].number, 0U);
    EXPECT_GT(results.points[0].point.max_steps, low[0].max_steps);
    EXPECT_EQ(results.points[1].number, 2U);
    // The store remembers what the pilots found.
    bool is_open = false;
    run(raised, {.on_opening = [&](const Opening&) { is_open = true; },
                 .on_progress = [&](const Progress&) { EXPECT_TRUE(is_open); }});
}

TEST_F(StepLimits, APilotCanBeCancelled) {
    const std::atomic<bool> cancel = true;
    EXPECT_TRUE(run({.points = {slow_point()}, .out = "kept"}, {.cancel = &cancel}).cancelled);
    EXPECT_THAT(load("kept").points, testing::IsEmpty());
}

TEST_F(StepLimits, AnyThatCutsATrialShortLeavesOnlyALowerLimit) {
    for (Point point :
         {point_from_layout(">>>>><<<<<"), Point{.n = 4, .k = 2, .start = Locusts{4}, .p = 0.1, .until = Goal::global},
          Point{.n = 4, .k = 2, .start = Locusts{5}, .p = 0.02, .until = Goal::global, .backing = 1},
          Point{.n = 4, .k = 2, .start = Locusts{5}, .p = 0.02, .until = Goal::clockwise}}) {
        const double exact = exact_mean(point);
        for (const std::uint64_t limit : {1U, 5U, 40U}) {
            point.max_steps = limit;
            const Summary summary = result_of(point, 2000).summary;
            expect_no_mean(summary);
            EXPECT_LT(summary.ci_low.value(), exact) << describe(point) << limit;
        }
    }
    Point biased{.n = 10, .k = 1, .start = Layout{">><<<<<<<<"}, .max_steps = 4, .clockwise_wins = 0.7};
    const Interval wins = result_of(biased).summary.clockwise.value();
    EXPECT_GT(wins.high, 0.816);  // By the gambler's ruin, though no trial wins so soon.
}

TEST_F(StepLimits, LeaveAMeanBesideTrialsThatAreStuckForGood) {
    const Point point{.n = 4, .k = 2, .start = Locusts{5}, .p = 0.02, .until = Goal::global, .backing = 1};
    const MarkovChain chain(point);
    const Summary summary = result_of(point, 200).summary;
    EXPECT_LT(summary.ci_low.value(), chain.mean());
    EXPECT_GT(summary.ci_high.value(), chain.mean());
    EXPECT_GT(summary.never.value().high, 1 - chain.finishing_share());
    const PointResult erratic = result_of({.p = 1, .until = Goal::global});
    EXPECT_GT(erratic.tally.censored, 0U);
    EXPECT_NEAR(erratic.summary.mean.value(), 117, 1);
}

TEST_F(StepLimits, LeaveNoMeanWhereMostNeverFinishButByLosing) {
    for (const Goal goal : {Goal::global, Goal::clockwise}) {
        const PointResult locked = result_of({.until = goal});
        expect_no_mean(locked.summary);
        EXPECT_EQ(locked.summary.ci_low, std::nullopt);
        EXPECT_TRUE(locked.summary.finished_mean);
    }
    for (const Start& start : {Start{Density{0.1}}, Start{Locusts{75}}}) {
        const PointResult losing =
            result_of({.start = start, .p = 0.3, .until = Goal::clockwise, .start_clockwise = 0.2}, 1000);
        EXPECT_TRUE(is_mostly_unfinished(losing.tally));
        EXPECT_TRUE(losing.summary.mean);
    }
}

}  // namespace
}  // namespace ringmarch
