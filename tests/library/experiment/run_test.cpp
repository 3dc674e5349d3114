#include <future>
#include <thread>

#include "statistics/tally.hpp"
#include "support/experiments.hpp"
#include "support/folder.hpp"

namespace ringmarch {
namespace {

using Experiments = FolderTest;

TEST_F(Experiments, GiveEachPointItsEnginesTallyAndSummary) {
    const std::vector points{erratic_point(9, 2, Density{0.4}, 0.2), point_from_layout(">>><<<")};
    const Results results = run({.points = points, .confidence = 0.9, .seed = 5, .estimator = Estimator::plain});
    ASSERT_EQ(results.points.size(), 2U);
    for (std::size_t index = 0; index < points.size(); ++index) {
        const PointResult& result = results.points[index];
        const Tally expected = make_engine(Backend::reference)->run(points[index], 5, {0, 10'000});
        EXPECT_TRUE(result.tally == expected);
        EXPECT_EQ(result.summary.ci_high, summarise(expected, 0.9).ci_high);
        EXPECT_EQ(result.point.max_steps, step_limit(points[index]));
        EXPECT_THAT(result.seeds, testing::ElementsAre(5));
    }
    EXPECT_FALSE(results.cancelled);
    EXPECT_THAT(contents_of("."), testing::IsEmpty());
}

TEST_F(Experiments, KnowAStoredPointHoweverItIsWritten) {
    const Point point{.n = 7, .k = 2};
    Point alike = point;
    alike.p = -0.0;
    alike.max_steps = step_limit(point);
    const Results first = run({.points = {alike}, .trials = 100, .out = "kept"});
    EXPECT_EQ(numbers_of(run({.points = {point}, .trials = 100, .out = "kept"})), numbers_of(first));
    EXPECT_EQ(numbers_of(run({.points = {point}, .trials = 100})), numbers_of(first));
    EXPECT_EQ(load("kept").points.size(), 1U);
    EXPECT_THAT(([&] { run({.points = {point, alike}}); }), refuses_with("0 and 1 are the same point"));
}

TEST_F(Experiments, NameABadParameterBeforeTouchingAnything) {
    const std::vector<std::pair<std::string, std::function<void(Experiment&)>>> faults{
        {"points", [](Experiment& bad) { bad.points.clear(); }},
        {"points", [](Experiment& bad) { bad.points.resize(max_points + 1); }},
        {"erratic", [](Experiment& bad) { bad.points[2].p = NAN; }},
        {"layout", [](Experiment& bad) { bad.points[1].start = Layout{">x<"}; }},
        {"trials", [](Experiment& bad) { bad.trials = 0; }},
        {"trials", [](Experiment& bad) { bad.trials = max_trials + 1; }},
        {"precision", [](Experiment& bad) { bad.precision = 0; }},
        {"precision", [](Experiment& bad) { bad.precision = NAN; }},
        {"confidence", [](Experiment& bad) { bad.confidence = 95; }},
        {"shard", [](Experiment& bad) { bad.shard = {0, 0}; }},
        {"shard", [](Experiment& bad) { bad.shard = {2, 2}; }},
        {"threads", [](Experiment& bad) { bad.hardware.threads = 0; }},
        {"devices", [](Experiment& bad) { bad.hardware.devices = {-1}; }},
        {"devices", [](Experiment& bad) { bad.hardware.devices = {1, 1}; }},
        {"vector_target", [](Experiment& bad) { bad.hardware.vector_target = "mmx"; }},
        {"out", [](Experiment& bad) { bad.out = ""; }},
        {"out", [](Experiment& bad) { bad.out = std::string("a\0b", 3); }},
        {"out", [](Experiment& bad) { bad.out = "/dev/null/kept"; }}};
    for (const auto& [parameter, spoil] : faults) {
        Experiment experiment = small_experiment(10);
        experiment.out = "kept";
        spoil(experiment);
        EXPECT_THAT([&] { run(experiment); }, refuses_parameter(parameter));
        EXPECT_THAT(contents_of("."), testing::IsEmpty()) << parameter;
    }
}

TEST_F(Experiments, CanBeCheckedWithoutRunning) {
    Experiment experiment = endless_experiment();
    experiment.out = "kept";
    validate_experiment(experiment);
    EXPECT_THAT(contents_of("."), testing::IsEmpty());
    experiment.precision = 2;
    EXPECT_THAT([&] { validate_experiment(experiment); }, refuses_parameter("precision"));
}

TEST_F(Experiments, RefuseAStoreOfAnotherSeedBeforeTheOpening) {
    Experiment experiment = small_experiment(10);
    experiment.out = "kept";
    run(experiment);
    experiment.seed = 1;
    EXPECT_THAT([&] { run(experiment, {.on_opening = [](const Opening&) { FAIL(); }}); }, refuses_parameter("seed"));
}

TEST_F(Experiments, CallTheirHooksInOrderOnTheCallersThread) {
    std::string calls;
    std::vector<Progress> reports;
    const auto note = [&, caller = std::this_thread::get_id()](char call) {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        if (!calls.ends_with(call)) calls += call;
    };
    run(small_experiment(5000), {.on_opening =
                                     [&](const Opening& opening) {
                                         note('o');
                                         EXPECT_THAT(opening.hardware, testing::HasSubstr("on 2 threads"));
                                         EXPECT_EQ(opening.progress.trials_left, 20'000);
                                     },
                                 .on_progress =
                                     [&](const Progress& progress) {
                                         note('p');
                                         reports.push_back(progress);
                                     },
                                 .on_trial = [&](const ListedTrial&) { note('t'); }});
    EXPECT_THAT(calls, testing::MatchesRegex("op(tp)+"));
    EXPECT_TRUE(std::ranges::is_sorted(reports, {}, &Progress::trials_done));
    EXPECT_EQ(reports.front().trials_done, 0);
    EXPECT_EQ(reports.back().trials_done, 20'000);
    EXPECT_EQ(reports.back().points_done, 4U);
    EXPECT_FALSE(reports.back().open_ended);
}

TEST_F(Experiments, ListEveryTrialInOrder) {
    Experiment experiment = small_experiment({});
    experiment.precision = 0.03;
    std::vector<std::vector<TrialResult>> heard(experiment.points.size());
    const Results results = run(experiment, {.on_trial = [&](const ListedTrial& listed) {
                                    ASSERT_EQ(listed.trial, heard.at(listed.point).size());
                                    heard[listed.point].push_back(listed.result);
                                }});
    for (std::size_t index = 0; index < heard.size(); ++index) {
        const PointResult& result = results.points[index];
        EXPECT_EQ(heard[index], results_of(*make_engine(Backend::cpu), result.point, 0, {0, result.tally.trials()}));
    }
}

TEST_F(Experiments, CancelledReturnAndSaveExactlyTheTrialsThatWereListed) {
    Experiment experiment = endless_experiment();
    experiment.out = "kept";
    experiment.estimator = Estimator::plain;
    std::atomic<bool> cancel = false;
    Hooks hooks = cancelling_once_some_are_done(cancel);
    detail::TallyBuilder heard(0, {}, {});
    hooks.on_trial = [&](const ListedTrial& listed) { heard.add(listed.trial, listed.result); };
    const Results results = run(experiment, hooks);
    EXPECT_TRUE(results.cancelled);
    EXPECT_GT(trials_in(results), 0U);
    Tally returned;
    for (const PointResult& point : results.points) {
        returned += point.tally;
        EXPECT_EQ(point.missing, max_trials - point.tally.trials());
    }
    EXPECT_TRUE(std::move(heard).finish() == returned);
    EXPECT_EQ(numbers_of(load("kept")), numbers_of(results));
    EXPECT_THAT(kinds_in(results), testing::Contains(Warning::Kind::missing_trials));
}

TEST_F(Experiments, CancelledBeforehandRunNothing) {
    const std::atomic<bool> cancel = true;
    const Results results = run(small_experiment(10), {.cancel = &cancel});
    EXPECT_TRUE(results.cancelled);
    EXPECT_EQ(results.points.size(), 4U);
    EXPECT_EQ(trials_in(results), 0U);
}

TEST_F(Experiments, SaveWhenAHookThrowsAndPassItOn) {
    struct Stop {};
    Experiment experiment = small_experiment(200'000);
    const std::string expected = numbers_of(run(experiment));
    experiment.out = "kept";
    EXPECT_THROW(run(experiment, {.on_trial = [](const ListedTrial&) { throw Stop(); }}), Stop);
    EXPECT_GT(stored_trials("kept"), 0U);
    EXPECT_EQ(numbers_of(run(experiment)), expected);
}

TEST_F(Experiments, RunSideBySideAndAreCancelledApart) {
    Experiment endless = endless_experiment();
    endless.out = "endless";
    std::atomic<bool> cancel = false;
    std::atomic<bool> working = false;
    const Hooks hooks{.on_progress = [&](const Progress& progress) { working = progress.trials_done > 0; },
                      .cancel = &cancel};
    std::future<Results> first = std::async(std::launch::async, [&] { return run(endless, hooks); });
    wait_until([&] { return working.load(); });
    EXPECT_THAT([&] { run(endless); }, refuses_with<Error>("another ringmarch is writing"));

    // The first is cancelled, and has returned, in the middle of the second.
    Experiment other = small_experiment(600'000);
    other.seed = 3;
    const std::string expected = numbers_of(run(other));
    other.out = "other";
    const std::atomic<bool> never = false;
    const Results second = run(other, {.on_trial =
                                           [&](const ListedTrial&) {
                                               if (!cancel.exchange(true)) first.wait();
                                           },
                                       .cancel = &never});
    EXPECT_TRUE(first.get().cancelled);
    EXPECT_FALSE(second.cancelled);
    EXPECT_EQ(numbers_of(second), expected);
}

}  // namespace
}  // namespace ringmarch
