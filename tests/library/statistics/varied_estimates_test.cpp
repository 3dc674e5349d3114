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

/// Every arena of a random start, with a weight in proportion to its chance.
std::map<std::string, double> law_of_start(const Point& point) {
    const auto* density = std::get_if<Density>(&point.start);
    const double occupied = density != nullptr ? density->chance : 0.5;
    const std::array weights{(1 - point.start_clockwise) * occupied, 1 - occupied, point.start_clockwise * occupied};
    std::map<std::string, double> law;
    for (int code = 0; code < std::pow(3, point.n * point.k); ++code) {
        Arena arena(point.n, point.k);
        double weight = 1;
        std::vector<int> by_track(point.k);
        for (int cell = 0, digits = code; cell < point.n * point.k; ++cell, digits /= 3) {
            arena.set(cell % point.n, cell / point.n, static_cast<Cell>(digits % 3 - 1));
            weight *= weights[digits % 3];
            by_track[cell / point.n] += digits % 3 != 1;
        }
        if (density != nullptr ? std::ranges::min(by_track) >= 2 : arena.locusts() == fixed_locusts(point))
            law[arena.text()] = weight;
    }
    return law;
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
        expect_controlled_mean(point, exact_mean(point, law_of_start(point)));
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
