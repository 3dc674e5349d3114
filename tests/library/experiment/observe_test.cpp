#include <numeric>

#include "store/store.hpp"
#include "support/experiments.hpp"
#include "support/folder.hpp"
#include "text/json.hpp"

namespace ringmarch {
namespace {

using ObserveCalls = FolderTest;

Experiment small_observation(std::uint64_t trials, std::vector<std::uint64_t> at = {0, 3, 20}) {
    Experiment experiment = small_experiment(trials);
    experiment.at = std::move(at);
    return experiment;
}

TEST_F(ObserveCalls, SortTheirStepsAndCountEachOnce) {
    const Results results = observe(small_observation(50, {20, 0, 3, 20}));
    EXPECT_THAT(results.at, testing::ElementsAre(0, 3, 20));
    EXPECT_EQ(numbers_of(results), numbers_of(observe(small_observation(50))));
    EXPECT_EQ(trials_in(results), 200U);
    EXPECT_THAT(kinds_in(results), testing::ElementsAre(Warning::Kind::denser_start));
}

TEST_F(ObserveCalls, DoNotDependOnTheGoalOrTheStepLimit) {
    Experiment experiment = small_observation(50);
    for (Point& point : experiment.points) {
        point.until = Goal::local;
        point.max_steps = 1;
    }
    EXPECT_EQ(numbers_of(observe(experiment)), numbers_of(observe(small_observation(50))));
}

TEST_F(ObserveCalls, RefuseWhatHasNoMeaning) {
    const auto observe_with = [](auto Experiment::* option, auto value) {
        Experiment experiment = small_observation(5);
        experiment.*option = value;
        return [experiment] { observe(experiment); };
    };
    EXPECT_THAT(observe_with(&Experiment::precision, 0.1), refuses_parameter("precision"));
    EXPECT_THAT(observe_with(&Experiment::resolution, 0.1), refuses_parameter("resolution"));
    EXPECT_THAT(observe_with(&Experiment::estimator, Estimator::controlled), refuses_parameter("estimator"));
    EXPECT_THAT([] { observe(small_observation(5), {.on_trial = [](const ListedTrial&) {}}); },
                refuses_parameter("on_trial"));
    EXPECT_THAT([] { observe(small_experiment(5)); }, refuses_parameter("at"));
    EXPECT_THAT([] { run(small_observation(5)); }, refuses_parameter("at"));
}

TEST_F(ObserveCalls, HaveALimitForAPointAndForASweep) {
    Experiment experiment{.points = {{.k = 11}}, .at = std::vector<std::uint64_t>(100'000)};
    std::iota(experiment.at.begin(), experiment.at.end(), 0);
    EXPECT_NO_THROW(validate_experiment(experiment));
    experiment.points = {{.k = 12}};
    EXPECT_THAT([&] { validate_experiment(experiment); }, refuses_with("limit of 2,000,000 a point"));
    experiment.points = points_of({.k = {11}, .p = parse_real_sweep("0:0.5:0.1")});
    EXPECT_THAT([&] { validate_experiment(experiment); }, refuses_with("limit of 10,000,000 a sweep"));
}

TEST_F(ObserveCalls, ThatAreCancelledKeepWholeRanges) {
    std::atomic<bool> cancel = false;
    const Results results = observe(small_observation(max_trials), cancelling_once_some_are_done(cancel));
    EXPECT_TRUE(results.cancelled);
    EXPECT_GT(trials_in(results), 0U);
    EXPECT_THAT(kinds_in(results), testing::ElementsAre(Warning::Kind::missing_trials, Warning::Kind::denser_start));
}

TEST_F(ObserveCalls, PoolTheirSeeds) {
    Tally both;
    for (const std::uint64_t seed : {1, 2}) {
        Experiment experiment = small_observation(40 * seed);
        experiment.seed = seed;
        experiment.out = std::to_string(seed);
        both += observe(experiment).points.front().tally;
    }
    const Results merged = merge({.stores = {"1", "2"}});
    EXPECT_EQ(both.trials(), 120U);
    EXPECT_TRUE(merged.points.front().tally == both);
}

TEST_F(ObserveCalls, AreRefusedInARecordThatNoRunCouldHaveWritten) {
    const PointResult result = observe(small_observation(9)).points.front();
    const detail::Json whole = detail::Json::parse(detail::dump_with_lists(
        detail::record_json({result.point, 0, {9, {}}, 9, detail::RangeSet({0, 9}), result.tally})));
    EXPECT_TRUE(detail::record_from(detail::parse_shallow_json(whole.dump())).tally == result.tally);
    for (const auto& [place, value] : std::map<std::string, detail::Json>{{"/point/k", 4},
                                                                          {"/demand/precision", 0.1},
                                                                          {"/tally/observed/at/1", 20},
                                                                          {"/tally/observed/trials", 10},
                                                                          {"/tally/observed/squares/0", "1"}}) {
        detail::Json changed = whole;
        changed[detail::Json::json_pointer(place)] = value;
        EXPECT_THROW(detail::record_from(detail::parse_shallow_json(changed.dump())), std::runtime_error) << place;
    }
}

}  // namespace
}  // namespace ringmarch
