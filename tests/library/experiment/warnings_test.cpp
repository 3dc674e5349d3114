#include "support/experiments.hpp"
#include "support/folder.hpp"

namespace ringmarch {
namespace {

using testing::ElementsAre;
using Warnings = FolderTest;

const Point& stuck_point() {
    static const Point point{2, 2, Layout{">>/<<"}, 1, 0, 0, Goal::global};
    return point;
}

TEST_F(Warnings, ComeOnceForEachKindWithTheirPoints) {
    const Results results =
        run({.points = {{.max_steps = 2}, point_from_layout("><"), stuck_point(), {.max_steps = 3}}, .trials = 100});
    ASSERT_THAT(kinds_in(results), ElementsAre(Warning::Kind::never, Warning::Kind::censored));
    EXPECT_THAT(results.warnings[0].points, ElementsAre(2));
    EXPECT_THAT(results.warnings[1].points, ElementsAre(0, 3));
    EXPECT_THAT(results.warnings[1].message.text(), testing::EndsWith("Raise `max_steps`. Likewise at 1 more point."));
}

TEST_F(Warnings, SayWhyAPrecisionWasNotReached) {
    const Results results =
        run({.points = {{.start_clockwise = 1e-12}, stuck_point(), {}}, .trials = 9000, .precision = 1e-4});
    ASSERT_THAT(kinds_in(results), ElementsAre(Warning::Kind::never, Warning::Kind::capped, Warning::Kind::none_finish,
                                               Warning::Kind::all_equal, Warning::Kind::doubtful));
    EXPECT_THAT(results.warnings[1].points, ElementsAre(2));
    EXPECT_THAT(results.warnings[2].points, ElementsAre(1));
    EXPECT_THAT(results.warnings[3].points, ElementsAre(0));
}

TEST_F(Warnings, TellOfTooFewTrialsAndTooMany) {
    Experiment experiment{.points = {point_from_layout(">>><<<")}, .trials = 100, .shard = {1, 2}, .out = "kept"};
    EXPECT_THAT(kinds_in(run(experiment)), ElementsAre(Warning::Kind::missing_trials));
    experiment.shard = {};
    EXPECT_THAT(kinds_in(run(experiment)), testing::IsEmpty());
    experiment.trials = 10;
    EXPECT_THAT(kinds_in(run(experiment)), ElementsAre(Warning::Kind::surplus_trials));
}

TEST_F(Warnings, NameEvenALonePointAndItsDoubt) {
    const Results results = run({.points = {erratic_point(30, 5, Density{0.1}, 0.99999)}, .trials = 100});
    ASSERT_THAT(kinds_in(results), ElementsAre(Warning::Kind::doubtful));
    EXPECT_THAT(
        results.warnings[0].message.text(),
        testing::MatchesRegex("at n = 30, .* p = 0.99999, .*p is large. To narrow it, run about [0-9,]+ trials."));
}

TEST_F(Warnings, TellOfNeverThatWasNotMetOnlyIfMostTrialsMayEndSo) {
    const auto is_told = [](const Point& point, std::uint64_t trials = 3) {
        return std::ranges::count(kinds_in(run({.points = {point}, .trials = trials})), Warning::Kind::unmet_never) > 0;
    };
    EXPECT_FALSE(is_told(erratic_point(30, 5, Density{0.5}, 0.5)));
    EXPECT_FALSE(is_told(erratic_point(30, 5, Locusts{75}, 0.5), 30));
    EXPECT_TRUE(is_told(erratic_point(30, 5, Locusts{75}, 0.5)));
    EXPECT_FALSE(is_told(erratic_point(30, 5, Locusts{74}, 0.5)));
    EXPECT_FALSE(is_told(erratic_point(31, 5, Density{0.5}, 0.5)));
    EXPECT_FALSE(is_told(erratic_point(30, 5, Density{0.1}, 0.5)));
    EXPECT_FALSE(is_told({30, 5, Density{0.5}, 1, 0.5, 0.1, Goal::global}));
}

TEST_F(Warnings, TellOfADensityThatTheTwoLocustsOfATrackRaise) {
    const Results results = run({.points = {{.start = Density{0.1}}, {.start = Density{0.001}}}, .trials = 1000});
    ASSERT_THAT(kinds_in(results), ElementsAre(Warning::Kind::denser_start));
    EXPECT_THAT(results.warnings[0].points, ElementsAre(1));
    EXPECT_THAT(results.warnings[0].message.text(), testing::HasSubstr("true density is 0.067,"));
    constexpr int starts = 4000;
    double locusts = 0;
    for (std::uint64_t trial = 0; trial < starts; ++trial) locusts += Trial({}, 0, trial).arena().locusts();
    EXPECT_NEAR(mean_locusts({}), locusts / starts, 0.2);
}

TEST_F(Warnings, TellOfGoalsMixedAlongOneCurve) {
    const auto mixes = [](const Results& results) {
        return std::ranges::count(kinds_in(results), Warning::Kind::mixed_goals) > 0;
    };
    const auto add = [](const Point& point, const char* out) {
        return run({.points = {point}, .trials = 5, .out = out});
    };
    const Point local = erratic_point(7, 2, Density{0.5}, 0);
    const Point global = erratic_point(7, 2, Density{0.5}, 0.1);
    EXPECT_FALSE(mixes(add(local, "loop")));
    EXPECT_FALSE(mixes(add(erratic_point(9, 2, Density{0.5}, 0.1), "loop")));
    add(global, "other");
    EXPECT_TRUE(mixes(merge({.stores = {"loop", "other"}})));
    EXPECT_TRUE(mixes(add(global, "loop")));
    EXPECT_TRUE(mixes(load("loop")));
    Point mended = local;
    mended.until = Goal::global;
    EXPECT_FALSE(mixes(add(mended, "loop")));
}

}  // namespace
}  // namespace ringmarch
