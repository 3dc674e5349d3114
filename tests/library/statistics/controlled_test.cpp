#include "statistics/estimate.hpp"
#include "support/data.hpp"
#include "support/experiments.hpp"
#include "support/markov_chain.hpp"
#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

Demand controlled_demand(std::uint64_t trials, std::optional<double> precision = {}) {
    return {trials, precision, 0.95, Estimator::controlled};
}

Summary controlled_summary(const Point& point, std::uint64_t seed, const Demand& demand) {
    return summarise_controlled(point, run_to_demand(point, seed, demand).tally);
}

bool covers(const Summary& summary, double mean) {
    return summary.ci_low.value() <= mean && mean <= summary.ci_high.value();
}

std::vector<Row> starts_with_a_mean() {
    std::vector<Row> rows = parse_csv(read_file(data_path("exact.csv")));
    std::erase_if(rows, [](const Row& row) { return std::stod(row.at("never")) >= 0.5; });
    return rows;
}

TEST(Controlled, AgreesWithEveryExactMean) {
    for (const Row& row : starts_with_a_mean()) {
        const Summary summary = controlled_summary(point_of(row), 0, controlled_demand(300'000));
        EXPECT_EQ(summary.estimator, Estimator::controlled);
        EXPECT_NEAR(summary.mean.value(), std::stod(row.at("mean")), 4.5 * summary.se.value()) << row.at("start");
    }
}

void expect_coverage(const Demand& demand, int seeds) {
    int runs = 0;
    int covered = 0;
    std::pair<int, std::string> worst{seeds, ""};
    for (const Row& row : starts_with_a_mean()) {
        const Point point = point_of(row);
        if (controlled_summary(point, 0, controlled_demand(20'000)).se == 0) continue;
        int own = 0;
        for (int seed = 1; seed <= seeds; ++seed)
            own += covers(controlled_summary(point, seed, demand), std::stod(row.at("mean"))) ? 1 : 0;
        worst = std::min(worst, {own, row.at("start") + " at q = " + row.at("q")});
        runs += seeds;
        covered += own;
    }
    std::cout << covered << " of " << runs << " covered; at worst " << worst.first << " of " << seeds << ", from "
              << worst.second << '\n';
    EXPECT_GE(runs, 2000);
    EXPECT_NEAR(covered, 0.95 * runs, 0.02 * runs);
    EXPECT_GE(worst.first, 0.9 * seeds);
}

TEST(Controlled, IntervalsOfFixedTrialsCoverAsOftenAsTheySay) { expect_coverage(controlled_demand(1024), 1000); }
TEST(Controlled, IntervalsOfAPrecisionCoverAsOftenAsTheySay) {
    expect_coverage(controlled_demand(max_trials, 0.01), 300);
}

TEST(Controlled, GainsWhatItShouldAndAgreesWithThePlainMean) {
    for (const auto& [point, gain] : {std::pair{Point{30, 5, Density{0.1}, 0, 0.02, 0, Goal::global}, 13.0},
                                      {{30, 5, Density{0.5}, 1, 0.5, 0, Goal::global}, 195},
                                      {{20, 10, Locusts{40}, 0, 0.1, 0.2, Goal::global}, 15},
                                      {{30, 30, Density{0.1}, 0, 0, 0, Goal::local}, 22},
                                      {{100, 5, Locusts{200}, 1, 0, 0, Goal::local}, 30}}) {
        const Summary summary = controlled_summary(point, 0, controlled_demand(20'000));
        EXPECT_GT(summary.gain.value(), gain) << describe(point);
        EXPECT_NEAR(summary.mean.value(), summary.plain_mean.value(), 4 * summary.plain_se.value()) << describe(point);
    }
}

TEST(Controlled, IsExactWhereTwoCompactSegmentsMeet) {
    Point stalling = point_from_layout(">>>><<<");
    stalling.r = 1e-9;
    for (const auto& [point, mean] : {std::pair{stalling, 12.0},
                                      {point_from_layout(">>......<<"), 7},
                                      {point_from_layout(">.>>.....<.<.<<"), 3 + 12},
                                      {{41, 1, TwoSegments{12}}, 15 + 36}}) {
        const Record record = run_to_demand(point, 0, controlled_demand(max_trials, 1e-9));
        const Summary summary = summarise_controlled(point, record.tally);
        EXPECT_EQ(record.tally.trials(), 1024U);
        EXPECT_EQ(summary.mean, mean);
        EXPECT_EQ(summary.se, 0);
        EXPECT_FALSE(summary.gain);
    }
}

TEST(Controlled, DoesNotTakeAnUnmetRareOutcomeForExactness) {
    // The last `<` keeps the others waiting only if the first 12 conflicts all go clockwise.
    const Point point = point_from_layout(">>>>>>>>>>>><<<<<<<<<<<<..............<");
    const Tally first = run_to_demand(point, 1, controlled_demand(1024)).tally;
    ASSERT_EQ(regress(first.controls, column_means(point)).residual_squares, 0) << "it is met already";
    const Tally many = run_to_demand(point, 0, controlled_demand(200'000)).tally;
    ASSERT_GT(regress(many.controls, column_means(point)).residual_squares, 0) << "there is none";
    const double mean = summarise_controlled(point, many).mean.value();
    EXPECT_NE(summarise_controlled(point, first).mean, mean);
    EXPECT_TRUE(covers(summarise_controlled(point, first), mean));
    EXPECT_GE(run_to_demand(point, 1, controlled_demand(max_trials, 0.01)).tally.trials(), 8192U);
}

TEST(Controlled, CoversWhereARareChanceCarriesTheResidual) {
    // An erratic locust is met in about one trial of 1,000, and then the trial is hundreds of times longer.
    const Point strays{5, 2, Layout{">><<./....."}, 0, 1e-4, 0, Goal::global};
    // A stall is as rare, and costs a step.
    const Point stalls{10, 1, Layout{">>......<<"}, 1, 0, 1e-4};
    for (const auto& [point, precision] : {std::pair{strays, 0.2}, {stalls, 0.01}}) {
        const double mean = exact_mean(point);
        int covered = 0;
        for (int seed = 1; seed <= 100; ++seed) {
            const Summary summary = controlled_summary(point, seed, controlled_demand(max_trials, precision));
            EXPECT_GT(summary.se, 0);
            covered += covers(summary, mean) ? 1 : 0;
        }
        EXPECT_GE(covered, 88) << describe(point);
    }
}

TEST(Controlled, FallsBackOnThePlainMeanAndSaysWhy) {
    for (const auto& [p, trials] : {std::pair{0.1, 499}, {1e-7, 2000}}) {
        Experiment experiment{{{9, 3, Density{0.4}, 1, p}}, trials};
        experiment.estimator = Estimator::plain;
        const Summary plain = run(experiment).points.front().summary;
        experiment.estimator = Estimator::controlled;
        const Results results = run(experiment);
        const Summary& summary = results.points.front().summary;
        EXPECT_EQ(summary.estimator, Estimator::plain);
        EXPECT_EQ(std::pair(summary.mean, summary.ci_low), std::pair(plain.mean, plain.ci_low));
        ASSERT_EQ(kinds_in(results), std::vector{Warning::Kind::uncontrolled});
        EXPECT_THAT(results.warnings.front().message.text(), testing::HasSubstr("needs more trials"));
    }
}

TEST(Controlled, APrecisionGoesByItsIntervalAndAnyHistory) {
    const Point point{10, 3, Density{0.5}, 1, 0.5, 0, Goal::global};
    const Record record = run_to_demand(point, 0, controlled_demand(max_trials, 0.002));
    const Summary summary = summarise_controlled(point, record.tally);
    EXPECT_THAT(summary.ci_high.value() / summary.mean.value() - 1,
                testing::AllOf(testing::Le(0.002), testing::Gt(0.0017)));
    EXPECT_GT(summary.gain, 10);
    const Record loose = run_to_demand(point, 0, controlled_demand(max_trials, 0.01));
    const Record extended = run_to_demand(point, 0, {5000, {}}, {loose});
    EXPECT_TRUE(run_to_demand(point, 0, controlled_demand(max_trials, 0.002), {extended}) == record);
}

}  // namespace
}  // namespace ringmarch::detail
