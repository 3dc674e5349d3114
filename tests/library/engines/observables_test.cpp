#include <cmath>

#include "diagnostics/sample_points.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "rules/reading.hpp"
#include "support/counting.hpp"
#include "support/data.hpp"
#include "support/experiments.hpp"

namespace ringmarch::detail {
namespace {

/// The means by observable and track, after the one step of `at`.
Counts means_at(const Point& point, TrialRange range, std::uint64_t step) {
    const std::vector at{step};
    Counts means;
    for (const Curve& curve : curves_of(point, make_cpu_engine()->run(point, 0, range, {.at = at}).value()))
        means[{std::string(name_of(curve.observable)), curve.track.value_or(0)}] = curve.readings.at(0).mean.value();
    return means;
}

TEST(Observables, OfADrawnArena) {
    Point point = point_from_layout(">..<.<>>/<<....../......../>.<.>.<.");
    EXPECT_EQ(means_at(point, {0, 1}, 0), (Counts{{{"order", 0}, 1.0 / 11},
                                                  {{"local_order", 0}, 3.0 / 11},
                                                  {{"consensus", 0}, 0},
                                                  {{"segments", 0}, 6},
                                                  {{"mixed_tracks", 0}, 2},
                                                  {{"moved", 0}, 0},
                                                  {{"conflicts", 0}, 0},
                                                  {{"rational_switches", 0}, 0},
                                                  {{"erratic_switches", 0}, 0},
                                                  {{"occupancy", 0}, 5.0 / 8},
                                                  {{"occupancy", 1}, 2.0 / 8},
                                                  {{"occupancy", 2}, 0},
                                                  {{"occupancy", 3}, 4.0 / 8},
                                                  {{"lead", 0}, -1.0 / 11}}));
    EXPECT_EQ(means_at(point, {0, 1}, 1).at({"moved", 0}), 6.0 / 11);
}

TEST(Observables, OfAnArenaWithoutLocustsAreConsensusAndNoOrder) {
    for (const auto& [name, mean] : means_at({.start = Locusts{0}, .p = 0.1}, {0, 3}, 9))
        EXPECT_EQ(mean, name.first == "consensus" ? 1 : 0) << name.first;
}

TEST(Observables, MatchTheYardstick) {
    std::vector<Row> rows = parse_csv(read_file(data_path("observed.csv")));
    for (Row& row : rows) row["until"] = "global";
    ASSERT_EQ(rows.size(), 88U);
    std::map<Point, std::set<std::uint64_t>> steps;
    for (const Row& row : rows) steps[point_of(row)].insert(std::stoull(row.at("t")));
    std::map<std::tuple<Point, std::uint64_t, std::string, std::string>, Reading> readings;
    for (const auto& [point, at] : steps) {
        const Results results =
            observe({.points = {point}, .trials = 100'000, .hardware = {Backend::cpu}, .at = {at.begin(), at.end()}});
        for (const Curve& curve : curves_of(point, results.points.front().tally)) {
            const std::string track = curve.track ? std::to_string(*curve.track) : "";
            for (const Reading& reading : curve.readings)
                readings[{point, reading.t, std::string(name_of(curve.observable)), track}] = reading;
        }
    }
    for (const Row& row : rows) {
        const Reading& ours =
            readings.at({point_of(row), std::stoull(row.at("t")), row.at("observable"), row.at("track")});
        EXPECT_NEAR(ours.mean.value(), std::stod(row.at("mean")),
                    4.5 * std::hypot(ours.se.value(), std::stod(row.at("se"))))
            << testing::PrintToString(row);
    }
}

TEST(Observables, OfSingleTrialsArePlainCountsEvenPastTheGoal) {
    int past_goal = 0;
    for (std::uint64_t index = 0; const Point& point : sample_points(5, 150, 4000)) {
        Trial trial(point, 0, ++index);
        PlainCount count(trial.arena().text());
        while (trial.steps() < point.max_steps) {
            const StepReport& report = trial.step();
            count.step(report.marched.text(), trial.arena().text(), report.conflicts.size(),
                       std::ranges::count(report.switches, false, &Switch::erratic),
                       std::ranges::count(report.switches, true, &Switch::erratic));
        }
        past_goal += Trial(point, 0, index, point.max_steps).steps() < point.max_steps ? 1 : 0;
        EXPECT_THAT(means_at(point, {index, index + 1}, point.max_steps), are_counts(count.now())) << describe(point);
    }
    EXPECT_GT(past_goal, 40);
}

TEST(Observables, AreTheSameWhereQuietStepsAreJumped) {
    for (const double p : {0.0, 2e-4}) {
        for (const auto& [n, k, density] : {std::tuple{9, 3, 0.2}, {9, 3, 0.75}, {35, 2, 0.6}, {12, 1, 0.4}}) {
            for (const Grouping grouping : {Grouping::side_by_side, Grouping::spread}) {
                expect_same_observations(*make_cpu_engine(*supported_targets().front(), grouping),
                                         *make_engine(Backend::reference), erratic_point(n, k, Density{density}, p), 1,
                                         {0, 20}, {300, 301, 303, 1500});
            }
        }
    }
}

/// No engine that took every step would get there.
TEST(Observables, JumpToTheLastStepThatThereIs) {
    const Counts means = means_at(point_from_layout(">..>...../<<<.<<.<."), {0, 9}, max_step_limit);
    EXPECT_EQ(means.at({"moved", 0}), 5.0 / 8);
    EXPECT_GT(means_at(erratic_point(20, 3, Density{0.2}, 1e-13), {0, 9}, max_step_limit).at({"erratic_switches", 0}),
              100);
}

TEST(Observables, ConsensusIsTheShareOfRunsTrialsThatHaveFinished) {
    Experiment experiment{
        .points = points_of({.n = {8}, .k = {3}, .start = {Density{0.5}}, .q = {0, 1}, .p = {0.002, 0.4}}),
        .trials = 3000,
        .seed = 7,
        .hardware = {Backend::cpu}};
    const Results times = run(experiment);
    ASSERT_GT(times.points.front().tally.never, 0U);
    experiment.at = parse_step_sweep("0:20,30:3000:90");
    const Results observed = observe(experiment);
    for (std::size_t index = 0; index < times.points.size(); ++index) {
        for (const Reading& reading :
             curve_of(times.points[index].point, observed.points[index].tally, Observable::consensus)) {
            std::uint64_t finished = 0;
            for (const Bin& bin : times.points[index].tally.histogram)
                finished += bin.steps <= reading.t ? bin.count : 0;
            EXPECT_EQ(reading.mean, static_cast<double>(finished) / 3000) << "t = " << reading.t;
        }
    }
}

TEST(Observables, AreRefusedByAnEngineWithBadStepsOrWithOptionsOfT) {
    const auto observe_with = [](const std::vector<std::uint64_t>& at, Estimator estimator = Estimator::plain) {
        return [=] { make_cpu_engine()->run({}, 0, {0, 1}, {.estimator = estimator, .at = at}); };
    };
    EXPECT_THAT(observe_with({2, 2}), refuses_with("must ascend"));
    EXPECT_THAT(observe_with({max_step_limit + 1}), refuses_with("2^48"));
    EXPECT_THAT(observe_with({1}, Estimator::controlled), refuses_parameter("at"));
}

TEST(Shares, AreTheQuotientRoundedToOdd) {
    for (const Word locusts : {1U, 2U, 3U, 75U, 4096U, 1'000'003U, (1U << 24) - 1, 1U << 24}) {
        for (const Word count : {0U, 1U, locusts / 3, locusts / 2, locusts - 1, locusts}) {
            const __uint128_t scaled = __uint128_t{count} << 63;
            EXPECT_EQ(Shares(locusts).of(count),
                      static_cast<std::uint64_t>(scaled / locusts | (scaled % locusts != 0)));
        }
    }
}

}  // namespace
}  // namespace ringmarch::detail
