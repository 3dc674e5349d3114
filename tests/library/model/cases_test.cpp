#include <cmath>

#include "support/data.hpp"
#include "support/engines.hpp"

namespace ringmarch {
namespace {

constexpr double tolerance = 4.5;

double share(std::uint64_t count, const Tally& tally) {
    return static_cast<double>(count) / static_cast<double>(tally.trials());
}

/// The paper's model, and then the variants.
std::vector<Row> cases_in(const std::string& name) {
    std::vector<Row> rows = parse_csv(read_file(data_path(name)));
    std::ranges::move(parse_csv(read_file(data_path("variants-" + name))), std::back_inserter(rows));
    return rows;
}

TEST(Cases, ExactAnswersHold) {
    const std::vector<Row> rows = cases_in("exact.csv");
    ASSERT_EQ(rows.size(), 30U);
    constexpr std::uint64_t trials = 2'000'000;
    for (const Row& row : rows) {
        SCOPED_TRACE(testing::PrintToString(row));
        const Tally tally = make_engine(Backend::cpu)->run(point_of(row), 1, {0, trials});
        const double never = std::stod(row.at("never"));
        EXPECT_EQ(tally.censored, 0U);
        EXPECT_NEAR(share(tally.never, tally), never, tolerance * std::sqrt(never * (1 - never) / trials));
        Tally finished = tally;
        finished.never = 0;
        const Summary summary = summarise(finished);
        ASSERT_EQ(summary.mean.has_value(), !row.at("mean").empty());
        if (!summary.mean) continue;
        const double stddev = std::stod(row.at("stddev"));
        EXPECT_NEAR(*summary.mean, std::stod(row.at("mean")), tolerance * stddev / std::sqrt(tally.finished));
        EXPECT_NEAR(summary.stddev.value(), stddev, 0.01 * stddev);
    }
}

TEST(Cases, SampledAnswersHold) {
    const std::vector<Row> rows = cases_in("sampled.csv");
    ASSERT_EQ(rows.size(), 19U);
    for (const Row& row : rows) {
        SCOPED_TRACE(testing::PrintToString(row));
        const double their_trials = std::stod(row.at("trials"));
        const double trials = 3 * their_trials;
        const Tally tally = make_engine(Backend::cpu)->run(point_of(row), 1, {0, static_cast<std::uint64_t>(trials)});
        const Summary summary = summarise(tally);
        EXPECT_EQ(tally.censored, 0U);
        EXPECT_NEAR(summary.mean.value(), std::stod(row.at("mean")),
                    tolerance * std::hypot(summary.se.value(), std::stod(row.at("se"))));
        const double never = std::stod(row.at("never"));
        EXPECT_NEAR(share(tally.never, tally), never,
                    tolerance * std::sqrt(never * (1 - never) * (1 / trials + 1 / their_trials)));
    }
}

TEST(Identities, SegmentsThatFillARingTakeTheProductOfTheirSizes) {
    for (const auto& [a, b] : {std::pair{1, 40}, {16, 17}, {30, 35}}) {
        const Point point = point_from_layout(std::string(a, '>') + std::string(b, '<'));
        const Summary summary = summarise(make_engine(Backend::cpu)->run(point, 2, {0, 100'000}));
        EXPECT_NEAR(summary.mean.value(), a * b, tolerance * summary.se.value());
    }
}

TEST(Identities, ClockwiseWinsAsOftenAsItsShareOfTheStart) {
    for (const double p : {1e-4, 0.3}) {
        Point point = point_from_layout(">.<<./<..../.<>.<");
        point.p = p;
        point.until = Goal::global;
        const Tally tally = make_engine(Backend::cpu)->run(point, 3, {0, 200'000});
        ASSERT_EQ(tally.finished, tally.trials());
        EXPECT_NEAR(share(tally.clockwise, tally), 2.0 / 7, tolerance * std::sqrt(10.0 / 49 / 200'000));
    }
}

/// A locust lands on the other track whenever just one of the two is erratic, unless they are in one column.
/// With q = 0 they then meet within a few steps, so T is nearly the wait for that: 1 / (2p), times 5/4.
TEST(Identities, TheSmallestProbabilityIsHonoured) {
    const Point point{5, 2, Layout{">..../..<.."}, 0, 1e-9, 0, Goal::global, 0};
    const Summary summary = summarise(make_engine(Backend::cpu)->run(point, 4, {0, 400'000}));
    EXPECT_NEAR(summary.mean.value(), 0.625e9, tolerance * summary.se.value());
}

}  // namespace
}  // namespace ringmarch
