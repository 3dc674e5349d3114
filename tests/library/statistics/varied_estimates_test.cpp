// What the statistics assume, under the variants.

#include <cmath>

#include "support/data.hpp"
#include "support/experiments.hpp"
#include "support/markov_chain.hpp"

namespace ringmarch {
namespace {

Results controlled_run(const Point& point, std::uint64_t trials) {
    return run({.points = {point},
                .trials = trials,
                .hardware = {.backend = Backend::cpu},
                .estimator = Estimator::controlled});
}

void expect_controlled_mean(const Point& point, double exact) {
    const Summary summary = controlled_run(point, 300'000).points.front().summary;
    ASSERT_EQ(summary.estimator, Estimator::controlled) << describe(point);
    EXPECT_NEAR(summary.mean.value(), exact, 4.5 * summary.se.value() + 1e-9) << describe(point);
}

TEST(VariedEstimates, AreControlledJustWhereConflictsAreFairAndThenMeetTheExactAnswers) {
    int controlled = 0;
    for (const Row& row : parse_csv(read_file(data_path("variants-exact.csv")))) {
        const Point point = point_of(row);
        if (point.clockwise_wins == 0.5 && point.backing == 0 && point.reversal == 0) {
            expect_controlled_mean(point, std::stod(row.at("mean")));
            ++controlled;
            continue;
        }
        const Results results = controlled_run(point, 2000);
        const Summary& summary = results.points.front().summary;
        EXPECT_EQ(summary.estimator, Estimator::plain);
        EXPECT_EQ(summary.mean, summary.plain_mean);
        EXPECT_THAT(kinds_in(results), testing::Contains(Warning::Kind::uncontrolled));
    }
    EXPECT_EQ(controlled, 3);
}

TEST(VariedEstimates, MeetTheMarkovChainFromLeaningStarts) {
    for (const Point& point :
         std::vector<Point>{{.n = 7, .k = 1, .start = Density{0.6}, .until = Goal::global, .start_clockwise = 0.8},
                            {.n = 7, .k = 1, .start = Density{0.6}, .start_clockwise = 0.3},
                            {.n = 4, .k = 2, .start = Density{0.4}, .start_clockwise = 0.7, .sight = 2},
                            {.n = 4, .k = 2, .start = Locusts{5}, .start_clockwise = 0.1},
                            {.n = 3,
                             .k = 2,
                             .start = Density{0.5},
                             .p = 0.3,
                             .until = Goal::global,
                             .start_clockwise = 0.65,
                             .quorum = 0.8},
                            {.n = 4,
                             .k = 2,
                             .start = Locusts{4},
                             .p = 0.2,
                             .until = Goal::counterclockwise,
                             .start_clockwise = 0.4}}) {
        expect_controlled_mean(point, exact_mean(point));
    }
}

/// With a quorum T is still one fair walk. With a heading to reach, the walk can end on either side.
TEST(VariedEstimates, MeetTheMarkovChainOfTwoSegments) {
    Point point = point_from_layout(">>>>>><<<<");
    for (const Goal goal : {Goal::global, Goal::clockwise, Goal::counterclockwise}) {
        for (const double quorum : {0.8, 1.0}) {
            std::tie(point.until, point.quorum) = std::tie(goal, quorum);
            expect_controlled_mean(point, exact_mean(point));
        }
    }
}

TEST(VariedEstimates, KeepTheirGain) {
    const Point dense{.start = Density{0.5}, .p = 0.1, .until = Goal::global};
    const double plain_gain = controlled_run(dense, 4000).points.front().summary.gain.value();
    for (const auto& [parameter, value] :
         {std::pair{&Point::sight, 3.0}, {&Point::quorum, 0.9}, {&Point::start_clockwise, 0.7}}) {
        Point point = dense;
        point.*parameter = value;
        EXPECT_GT(controlled_run(point, 4000).points.front().summary.gain.value(), plain_gain / 3) << describe(point);
    }
}

TEST(VariedEstimates, AllowForTheTrapsOfTheVariants) {
    const auto cause_at = [](const Point& point) {
        const Summary summary = summarise_plain(point, make_engine(Backend::cpu)->run(point, 0, {0, 3000}));
        return summary.doubt ? std::optional(summary.doubt->cause) : std::nullopt;
    };
    // Stripes, and the wrong consensus, wait for a reversal.
    EXPECT_EQ(cause_at({.start = Density{0.5}, .p = 0.1, .until = Goal::global, .reversal = 1e-5}),
              Doubt::Cause::reversals);
    EXPECT_EQ(cause_at({.p = 0.1, .until = Goal::clockwise, .start_clockwise = 0.9, .backing = 1, .reversal = 0.01}),
              Doubt::Cause::reversals);
    EXPECT_EQ(cause_at({.start = Density{0.6}, .p = 0.1, .until = Goal::global, .start_clockwise = 0.9999}),
              Doubt::Cause::lopsided);
    // Every trial of these meets whatever there is to wait for.
    EXPECT_EQ(cause_at({.p = 0.1,
                        .until = Goal::counterclockwise,
                        .start_clockwise = 1,
                        .backing = 1,
                        .reversal = 0.01,
                        .quorum = 0.6}),
              std::nullopt);
    EXPECT_EQ(cause_at({.p = 0.1, .until = Goal::global, .start_clockwise = 1, .reversal = 0.01}), std::nullopt);
}

TEST(VariedEstimates, CoverTheMeanNearTrapsThatNeedTwoRareEvents) {
    const Point cycling{.n = 5,
                        .k = 3,
                        .start = Density{0.7},
                        .p = 0.95,
                        .until = Goal::global,
                        .start_clockwise = 0.97,
                        .quorum = 0.9};
    const Point crowded{.n = 10, .k = 2, .start = Density{0.15}, .p = 0.02, .until = Goal::global, .backing = 0.999};
    for (const auto& [point, trials, mean] : {std::tuple{cycling, 10'000U, 0.718}, {crowded, 1000U, 109.0}}) {
        int covered = 0;
        for (std::uint64_t seed = 0; seed < 200; ++seed) {
            const Summary summary = run({.points = {point},
                                         .trials = trials,
                                         .seed = seed,
                                         .hardware = {.backend = Backend::cpu, .threads = 1}})
                                        .points.front()
                                        .summary;
            covered += summary.ci_low <= mean && summary.ci_high >= mean ? 1 : 0;
        }
        EXPECT_GE(covered, 184) << describe(point);
    }
}

TEST(VariedEstimates, AllowForWhatOneOddTrialCanCount) {
    const Point point{.n = 60, .k = 1, .start = Locusts{40}, .start_clockwise = 0.99999};
    const std::vector<std::uint64_t> at{1000};
    int covered = 0;
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        const Tally tally = make_engine(Backend::cpu)->run(point, seed, {0, 3000}, {.at = at}).value();
        const Reading reading = curve_of(point, tally, Observable::conflicts).front();
        covered += reading.ci_low <= 0.0158 && reading.ci_high >= 0.0158 ? 1 : 0;
    }
    EXPECT_GE(covered, 46);
}

TEST(VariedEstimates, GiveAnObservableNoWidthOnlyIfNoReversalCanChangeIt) {
    const std::vector<std::uint64_t> at{0, 3};
    for (const double reversal : {0.0, 1e-9}) {
        const Point point{.start_clockwise = 1, .reversal = reversal};
        const Tally tally = make_engine(Backend::cpu)->run(point, 0, {0, 100}, {.at = at}).value();
        for (const Observable observable : {Observable::order, Observable::lead, Observable::conflicts}) {
            const std::vector<Reading> curve = curve_of(point, tally, observable);
            EXPECT_EQ(curve[0].ci_low, curve[0].ci_high) << name_of(observable);
            EXPECT_EQ(curve[1].ci_low == curve[1].ci_high, reversal == 0) << name_of(observable);
        }
    }
}

}  // namespace
}  // namespace ringmarch
