#include "support/data.hpp"
#include "support/experiments.hpp"
#include "support/folder.hpp"

namespace ringmarch {
namespace {

class Stores : public FolderTest {
  protected:
    static Results store(const std::string& folder, std::uint64_t trials, Shard shard = {}, std::uint64_t seed = 0) {
        Experiment experiment = small_experiment(trials);
        experiment.shard = shard;
        experiment.seed = seed;
        experiment.out = folder;
        experiment.notes = {{"why", "a test"}};
        return run(experiment);
    }
};

TEST_F(Stores, LoadAsTheyWereRunOrAtAnotherConfidence) {
    const Results ran = store("kept", 500);
    EXPECT_EQ(numbers_of(load("kept")), numbers_of(ran));
    EXPECT_EQ(load("kept", 0.5).points[0].summary.ci_low,
              summarise_controlled(ran.points[0].point, ran.points[0].tally, 0.5).ci_low);
    EXPECT_THAT(read_file("kept/store.json"), testing::HasSubstr(R"("why": "a test")"));
    EXPECT_THAT([] { load("kept", 1); }, refuses_parameter("confidence"));
    EXPECT_THAT([] { load("nowhere"); }, refuses_with("holds no results"));
}

TEST_F(Stores, MergeInMemoryWithoutHooksWhereTheyAreDisjoint) {
    store("a", 900, {0, 2});
    store("b", 900, {1, 2});
    const Results merged = merge({.stores = {"b", "a"}}, {.on_opening = [](const Opening&) { FAIL(); }});
    EXPECT_EQ(numbers_of(merged), numbers_of(run(small_experiment(900))));
    EXPECT_EQ(merge({.stores = {"a"}}).points[3].missing, 450U);
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator("."), {}), 2);
    EXPECT_THAT([] { merge({}); }, refuses_parameter("stores"));
}

TEST_F(Stores, PoolTheirSeeds) {
    Tally expected = store("a", 100, {}, 9).points[1].tally;
    expected += store("b", 200, {}, 5).points[1].tally;
    const Results pooled = merge({.stores = {"a", "b"}, .out = "c"});
    EXPECT_TRUE(pooled.points.at(1).tally == expected);
    EXPECT_THAT(pooled.points[1].seeds, testing::ElementsAre(5, 9));
    EXPECT_EQ(numbers_of(load("c")), numbers_of(pooled));
}

TEST_F(Stores, AreLeftAloneByACancelledMerge) {
    store("a", 3000, {0, 2});
    store("b", 3000, {1, 3});
    const auto before = contents_of("b");
    std::atomic<bool> cancel = false;
    const Merge request{.stores = {"a"}, .out = "b"};
    const auto cancel_at_once = [&](const Opening& opening) {
        EXPECT_EQ(opening.progress.trials_left, 4 * 500);
        cancel = true;
    };
    const Results cancelled = merge(request, {.on_opening = cancel_at_once, .cancel = &cancel});
    EXPECT_TRUE(cancelled.cancelled);
    EXPECT_THAT(cancelled.points, testing::IsEmpty());
    EXPECT_EQ(contents_of("b"), before);
    Results merged = merge(request, {.on_trial = [](const ListedTrial&) { FAIL(); }});
    for (PointResult& point : merged.points) EXPECT_EQ(std::exchange(point.missing, 0), 1000U);
    EXPECT_EQ(numbers_of(merged), numbers_of(run(small_experiment(2000))));
}

TEST_F(Stores, KnowTheirOwnFiles) {
    EXPECT_TRUE(is_store_file("kept", "./kept/../kept/tallies-3.jsonl"));
    EXPECT_FALSE(is_store_file("kept", "kept/trials.csv"));
    EXPECT_FALSE(is_store_file("kept", "summary.csv"));
}

TEST_F(Stores, ThatCannotBeSavedHandOverTheResults) {
    Experiment experiment = small_experiment(500);
    const std::string expected = numbers_of(run(experiment));
    experiment.out = "kept";
    const auto spoil = [](const Progress&) { write_file("kept/store.json", "another writer's"); };
    EXPECT_THAT(
        [&] { run(experiment, {.on_progress = spoil}); },
        testing::Throws<SaveError>(testing::Property(&SaveError::results, testing::ResultOf(numbers_of, expected))));
}

TEST_F(Stores, AreFoundInTheHomeFolder) {
    const std::string home = std::getenv("HOME") != nullptr ? std::getenv("HOME") : "";
    setenv("HOME", std::filesystem::absolute("home").c_str(), 1);
    const std::string expected = numbers_of(store("~/a", 10));
    std::filesystem::create_directory("home/empty");
    EXPECT_THAT(kinds_in(merge({.stores = {"~/a", "~/empty"}, .out = "~/b"})),
                testing::Contains(Warning::Kind::empty_store));
    EXPECT_EQ(numbers_of(load("~/b")), expected);
    setenv("HOME", home.c_str(), 1);
    EXPECT_EQ(numbers_of(load("home/b")), expected);
}

}  // namespace
}  // namespace ringmarch
