#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <csignal>
#include <random>
#include <thread>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using Storing = ProgramTest;

constexpr const char* small_sweep = "run -n 8 -k 3 -p 0.3,0.1 -q 0,1";
constexpr const char* endless_run = "ringmarch run -p 0.1 --trials 1e12 --backend cpu --threads 1 --out kept";

std::string sweep_with(const std::string& options) { return fmt::format("{} {}", small_sweep, options); }

TEST_F(Storing, KilledAtRandomMomentsAndResumedEqualsUnbroken) {
    const std::string run = "run -n 10 -k 3 -p 0.1:0.5:0.1 --precision 0.17% --backend cpu";
    const json expected = points_of(run);
    std::mt19937 random(1);
    std::uint64_t saved = 0;
    for (int kills = 0; kills < 8; ++kills) {
        const pid_t process = start("ringmarch " + run + " --threads 1 --vector-target scalar --out kept");
        // Some kills fall while the store is being opened, and some after a save.
        if (kills % 3 == 2) wait_until([&] { return stored_trials("kept") > saved; });
        std::this_thread::sleep_for(std::chrono::microseconds(random() % (kills % 3 == 0 ? 12'000 : 600'000)));
        kill(process, SIGKILL);
        ASSERT_EQ(finish(process).status, 128 + SIGKILL);
        EXPECT_GE(stored_trials("kept"), saved);
        saved = stored_trials("kept");
    }
    EXPECT_EQ(points_of(run + " --out kept"), expected);
    EXPECT_EQ(points_of("report kept"), expected);
}

TEST_F(Storing, MoreTrialsAndMorePointsEqualUnbroken) {
    points_of("run -n 8 -k 3 -p 0.1 --trials 1e4 --out kept");
    const json expected = points_of(sweep_with("--trials 1e5"));
    EXPECT_EQ(points_of(sweep_with("--trials 1e5 --out kept")), expected);
    EXPECT_EQ(points_of("report kept"), expected);
    EXPECT_THAT(ringmarch("run -n 8 -k 3 -p 0.1 --trials 10 --out kept").err, HasSubstr("more than the 10"));
    EXPECT_EQ(points_of("report kept"), expected);
}

TEST_F(Storing, AResumedRunListsEveryTrial) {
    points_of(sweep_with("--trials 900 --per-trial whole.csv"));
    points_of(sweep_with("--trials 900 --shard 1/3 --out kept"));
    EXPECT_EQ(points_of(sweep_with("--trials 900 --out kept --per-trial resumed.csv")).at(0)["trials"], 900);
    EXPECT_EQ(read_file("resumed.csv"), read_file("whole.csv"));
}

TEST_F(Storing, ShardsMergedInAnyOrderEqualUnbroken) {
    for (const char* demand : {"--trials 1e4", "--precision 2%"}) {
        const json expected = points_of(sweep_with(demand));
        for (const int shard : {0, 1, 2})
            points_of(sweep_with(fmt::format("{} --shard {}/3 --out s{}", demand, shard, shard)));
        EXPECT_EQ(points_of("merge s0 s1 s2 s1 --out a"), expected);
        EXPECT_EQ(points_of("merge s2 s2 s0 s1 --out b"), expected);
        EXPECT_THAT(ringmarch("merge s2 s0 --out c").err, HasSubstr("are missing"));
        EXPECT_EQ(points_of("merge s1 --out c"), expected);
        EXPECT_EQ(points_of("report c"), expected);
        for (const char* folder : {"s0", "s1", "s2", "a", "b", "c"}) fs::remove_all(folder);
    }
}

TEST_F(Storing, ShardsThatOverlapInPartMergeExactly) {
    points_of(sweep_with("--trials 3000 --shard 0/2 --out a"));
    points_of(sweep_with("--trials 3000 --shard 1/3 --out b"));
    EXPECT_THAT(ringmarch("merge a b --out c").err, HasSubstr("2000 to 2999"));
    EXPECT_EQ(points_of("report c"), points_of(sweep_with("--trials 2000")));
}

TEST_F(Storing, SeedsPoolAndAreNamed) {
    const json first = points_of(sweep_with("--trials 100 --seed 5 --out a")).at(0);
    const json second = points_of(sweep_with("--trials 200 --seed 9 --out b")).at(0);
    const json pooled = json_of("merge b a --out c");
    EXPECT_EQ(pooled["seeds"], json({5, 9}));
    EXPECT_EQ(pooled["points"][0]["trials"], 300);
    EXPECT_EQ(pooled["points"][0]["steps"], first["steps"].get<int>() + second["steps"].get<int>());
}

TEST_F(Storing, TheCsvFilesHoldTheResults) {
    const json points = points_of(sweep_with("--trials 500 --out kept"));
    EXPECT_EQ(read_file("kept/summary.csv"), ringmarch("report kept --format csv").out);
    std::vector<json> histograms(points.size(), json::array());
    for (const Row& row : parse_csv(read_file("kept/histograms.csv"))) {
        histograms.at(std::stoul(row.at("point"))).push_back({std::stoul(row.at("T")), std::stoul(row.at("count"))});
    }
    for (std::size_t index = 0; index < points.size(); ++index)
        EXPECT_EQ(histograms[index], points[index]["histogram"]);
}

TEST_F(Storing, ASignalSavesAndExits130) {
    for (const int signal : {SIGINT, SIGTERM}) {
        const std::uint64_t before = stored_trials("kept");
        const pid_t process = start(endless_run);
        wait_until([&] { return stored_trials("kept") > before; });
        const std::uint64_t saved = stored_trials("kept");
        std::this_thread::sleep_for(std::chrono::seconds(1));
        kill(process, signal);
        const Finished run = finish(process);
        EXPECT_EQ(run.status, 130);
        EXPECT_THAT(run.err, HasSubstr("saved in kept"));
        EXPECT_GT(stored_trials("kept"), saved);
    }
    EXPECT_EQ(points_of("report kept"), points_of(fmt::format("run -p 0.1 --trials {}", stored_trials("kept"))));
}

TEST_F(Storing, AFullDiskLeavesTheLastSaveWhole) {
    const json before = points_of(sweep_with("--trials 20 --out kept"));
    // In blocks of 512 bytes: too few to open the store, and too few for the trials that are added.
    for (const int blocks : {2, 8}) {
        // The pipe keeps the messages off that disk.
        const Finished run = shell(
            fmt::format("bash --posix -o pipefail -c '(ulimit -f {}; exec ringmarch {}) 2>&1 >/dev/null | cat >&2'",
                        blocks, sweep_with("--trials 3e4 --out kept")));
        EXPECT_EQ(run.status, 1);
        EXPECT_THAT(run.err, HasSubstr("cannot write kept/tallies"));
        EXPECT_EQ(points_of("report kept"), before);
    }
    EXPECT_EQ(points_of(sweep_with("--trials 3e4 --out kept")), points_of(sweep_with("--trials 3e4")));
}

TEST_F(Storing, ASecondWriterIsRefused) {
    start(endless_run);
    wait_until([] { return fs::exists("kept/store.json"); });
    expect_refusal("run -p 0.1 --out kept", {"another ringmarch is writing"}, 1);
    expect_refusal("merge kept --out kept", {"another ringmarch is writing"}, 1);
}

TEST_F(Storing, AStoreThatCannotBeContinuedIsRefusedAndLeftAlone) {
    points_of(sweep_with("--trials 100 --out good"));
    const auto expect_refused = [&](const std::string& options, const std::string& reason) {
        const auto before = contents_of("kept");
        expect_refusal(sweep_with("--out kept " + options), {reason});
        EXPECT_EQ(contents_of("kept"), before);
        fs::remove_all("kept");
        fs::copy("good", "kept");
    };
    const auto edit = [](const char* path, const char* from, const char* to) {
        write_file(path, boost::replace_first_copy(read_file(path), from, to));
    };
    fs::copy("good", "kept");
    expect_refused("--seed 1", "holds results of seed 0");
    edit("kept/store.json", R"("format": 4)", R"("format": 99)");
    expect_refused("", "newer");
    edit("kept/store.json", R"("stream": 1)", R"("stream": 2)");
    expect_refused("", "stream 2");
    edit("kept/tallies-1.jsonl", R"("p":0.3)", R"("p":0.4)");
    expect_refused("", "damaged");
    write_file("kept/store.json", "");
    expect_refused("", "damaged");
    fs::remove("kept/tallies-1.jsonl");
    expect_refused("", "damaged");
    fs::remove("kept/store.json");
    expect_refused("", "damaged");
    expect_refusal("report nowhere", {"nowhere holds no results"});
}

TEST_F(Storing, AStoreOfFormat1OpensReportsAndExtends) {
    fs::copy(data_path("store-format-1"), "kept");
    const std::string run = "run -n 6,33 -k 2 --density 0.5 -p 0.001,0.1 --max-steps 2000 --seed 7";
    expect_as_released("kept", json::parse(read_file(data_path("store-format-1.json"))));
    EXPECT_EQ(points_of(run + " --trials 1000 --out kept"), points_of(run + " --trials 1000 --estimator plain"));
    EXPECT_EQ(contents_of("kept").size(), 5U) << "a file of the sample was taken for someone's work";
}

TEST_F(Storing, AStoreWithWindowsLineEndsOpensAndExtends) {
    const json expected = points_of(sweep_with("--trials 100 --out kept"));
    for (const auto& [name, text] : contents_of("kept"))
        write_file("kept/" + name, (name.find(".json") != std::string::npos ? "\xEF\xBB\xBF" : "") +
                                       boost::replace_all_copy(text, "\n", "\r\n"));
    EXPECT_EQ(points_of("report kept"), expected);
    EXPECT_EQ(points_of("merge kept --out merged"), expected);
    EXPECT_EQ(points_of(sweep_with("--trials 200 --out kept")), points_of(sweep_with("--trials 200")));
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(Storing, AMergeNamesEmptyShardsAndWhatTheyOwe) {
    const json expected = points_of(sweep_with("--trials 300 --shard 0/3 --out s0"));
    for (const char* folder : {"s1", "s2"}) fs::create_directory(folder);
    write_file("s2/lock", "");
    const Finished merged = ringmarch("merge s0 s1 s2 --out all");
    EXPECT_EQ(merged.status, 0);
    EXPECT_THAT(merged.err, testing::AllOf(HasSubstr("s1, s2 hold no results"), HasSubstr("100 to 299")));
    EXPECT_EQ(points_of("report all"), expected);
    expect_refusal("merge s1 s2 --out none", {"hold no results"});
    expect_refusal("merge s0 misspelt --out none", {"misspelt holds no results"});
    fs::copy("s0/tallies-1.jsonl", "s1");
    expect_refusal("merge s0 s1 --out none", {"s1 holds no results"});
    EXPECT_FALSE(fs::exists("none"));
}

}  // namespace
}  // namespace ringmarch
