#include "statistics/estimate.hpp"
#include "statistics/tally.hpp"
#include "support/data.hpp"
#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

Tally tally_of(const std::vector<std::uint64_t>& times, std::uint64_t never = 0) {
    TallyBuilder builder(0, {0, times.size()}, {});
    for (std::size_t trial = times.size(); trial-- > 0;) builder.add(trial, {Outcome::finished, false, times[trial]});
    builder.add_alike({Outcome::never, false, 0}, never);
    return std::move(builder).finish();
}

TEST(Summary, MatchesAWorkedExample) {
    const Summary summary = summarise(tally_of({2, 4, 4, 4, 5, 5, 7, 9}));
    EXPECT_EQ(summary.mean, 5);
    EXPECT_NEAR(summary.stddev.value(), 2.138090, 1e-6);
    EXPECT_NEAR(summary.ci_high.value(), 5 + 2.364624 * 0.755929, 1e-5);
    EXPECT_EQ(summary.median, 4U);
    EXPECT_EQ(summary.q90, 9U);
}

TEST(Summary, LeavesOutWhatIsUndefinedOrHidden) {
    EXPECT_FALSE(summarise({}).mean);
    EXPECT_FALSE(summarise(tally_of({3})).se);
    const Summary summary = summarise(tally_of({1, 2, 3}, 2));
    EXPECT_EQ(summary.mean, 2);
    EXPECT_EQ(summary.median, 3U);
    EXPECT_FALSE(summary.q90);
}

TEST(Summary, DoesNotOverflowAtTheLimits) {
    TallyBuilder builder(0, {}, {});
    builder.add_alike({Outcome::finished, false, max_step_limit}, max_trials / 2);
    builder.add_alike({Outcome::finished, false, max_step_limit - 2}, max_trials / 2);
    const Tally tally = std::move(builder).finish();
    EXPECT_TRUE(tally.steps == StepCount{max_step_limit - 1} * max_trials);
    EXPECT_EQ(summarise(tally).mean, max_step_limit - 1);
    EXPECT_NEAR(summarise(tally).stddev.value(), 1, 1e-9);
}

TEST(Tallies, AddInAnyOrderAndKeepTheLowestOfTheLongest) {
    EXPECT_EQ(tally_of({1, 90'000, 5, 90'000}).longest.value().trial, 1U);
    const std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
    const Point point = erratic_point(4, 2, Density{0.5}, 0.2, 6);
    Tally sum = cpu->run(point, 0, {700, 1000});
    sum += cpu->run(point, 0, {0, 300});
    sum += cpu->run(point, 0, {300, 700});
    EXPECT_TRUE(sum == cpu->run(point, 0, {0, 1000}));
}

TEST(Intervals, CoverTheExactMeanAsOftenAsTheySay) {
    const Row row = parse_csv(read_file(data_path("exact.csv"))).at(17);
    const double exact = std::stod(row.at("mean"));
    constexpr int seeds = 2000;
    for (const Demand& demand : {Demand{1000, {}}, Demand{max_trials, 0.02}, Demand{max_trials, 0.055}}) {
        int covered = 0;
        for (std::uint64_t seed = 0; seed < seeds; ++seed) {
            const Summary summary = summarise(run_to_demand(point_of(row), seed, demand).tally);
            covered += summary.ci_low.value() <= exact && exact <= summary.ci_high.value() ? 1 : 0;
        }
        std::cout << "precision " << demand.precision.value_or(0) << ": " << covered << " of " << seeds << " covered\n";
        EXPECT_NEAR(covered, 0.95 * seeds, 0.02 * seeds);
    }
}

TEST(Precision, StopsAtACheckpointOnceItIsReached) {
    const Record record = run_to_demand(point_from_layout(">>><<<"), 0, {max_trials, 0.005});
    const Summary summary = summarise(record.tally);
    EXPECT_EQ(checkpoint_from(record.tally.trials()), record.tally.trials());
    EXPECT_THAT((summary.ci_high.value() - summary.mean.value()) / summary.mean.value(),
                testing::AllOf(testing::Le(0.005), testing::Gt(0.0044)));
}

TEST(Precision, TighteningItGivesTheResultOfAnUnbrokenRun) {
    const Point point = point_from_layout(">>><<<");
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        const Record loose = run_to_demand(point, seed, {max_trials, 0.03});
        const Record capped = run_to_demand(point, seed, {5000, 0.01}, {loose});
        EXPECT_TRUE(run_to_demand(point, seed, {max_trials, 0.01}, {capped}) ==
                    run_to_demand(point, seed, {max_trials, 0.01}));
    }
}

TEST(Precision, SaysWhyItCannotBeReached) {
    const auto verdict_of = [](const Point& point, const Demand& demand) {
        return judge_precision(point, run_to_demand(point, 0, demand).tally, demand);
    };
    EXPECT_EQ(verdict_of(point_from_layout("><"), {max_trials, 0.01}), Verdict::precise);
    EXPECT_EQ(verdict_of({.start_clockwise = 1e-12}, {max_trials, 0.01}), Verdict::all_equal);
    EXPECT_EQ(verdict_of({.max_steps = 20}, {max_trials, 0.5}), Verdict::no_mean);
    EXPECT_EQ(verdict_of({2, 2, Layout{">>/<<"}, 1, 0, 0, Goal::global}, {max_trials, 0.01}), Verdict::no_mean);
    EXPECT_EQ(verdict_of(point_from_layout(">>><<<"), {100, 0.5}), Verdict::capped);
}

}  // namespace
}  // namespace ringmarch::detail
