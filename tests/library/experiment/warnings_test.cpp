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
    const Results results = run({.points = {point_from_layout("><"), stuck_point(), point_from_layout(">>><<<")},
                                 .trials = 9000,
                                 .precision = 1e-4});
    ASSERT_THAT(kinds_in(results), ElementsAre(Warning::Kind::never, Warning::Kind::capped, Warning::Kind::none_finish,
                                               Warning::Kind::all_equal));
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

}  // namespace
}  // namespace ringmarch
