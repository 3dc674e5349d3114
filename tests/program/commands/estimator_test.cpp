// --estimator and --resolution, through runs, stores and merges.

#include <fmt/format.h>

#include <csignal>
#include <set>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class Estimating : public ProgramTest {
  protected:
    static std::string automatic(std::string_view options) {
        return fmt::format("run -n 8 -k 3 --density 0.5 -p 0.3,0.01 -r 0.1 {}", options);
    }
    static std::string plain(std::string_view options) {
        return automatic(fmt::format("--estimator plain {}", options));
    }
    static std::string controlled(std::string_view options) {
        return automatic(fmt::format("--estimator controlled {}", options));
    }
};

TEST_F(Estimating, ChangesOnlyTheMeanAndItsInterval) {
    const json before = points_of(plain("--trials 2000")).at(0);
    const json after = points_of(controlled("--trials 2000")).at(0);
    const std::set<std::string> changed{"mean", "se", "ci_low", "ci_high", "estimator", "gain"};
    for (const auto& [name, value] : before.items()) EXPECT_EQ(after.at(name) != value, changed.contains(name)) << name;
    EXPECT_EQ(after["plain_mean"], before["mean"]);
    EXPECT_NEAR(after["gain"], std::pow(before["se"].get<double>() / after["se"].get<double>(), 2), 1e-9);
    EXPECT_THAT(ringmarch(controlled("--format csv")).out,
                HasSubstr(",bound,seeds,point,estimator,plain_mean,plain_se,gain,resolution,never_low,"));
    EXPECT_THAT(ringmarch(controlled("")).out, HasSubstr("plain mean"));
    EXPECT_THAT(ringmarch("run --estimator controlled").out, HasSubstr("plain mean"));
    EXPECT_THAT(ringmarch(plain("")).out, Not(HasSubstr("plain mean")));
}

TEST_F(Estimating, TakesItsOptionsFromAConfigAndRefusesBadOnes) {
    write_file("study.toml", "estimator = \"Controlled\"\nresolution = '0.1%'\n");
    const json point = points_of("run study.toml").at(0);
    EXPECT_EQ(point["estimator"], "controlled");
    EXPECT_EQ(point["resolution"], 0.001);
    EXPECT_EQ(points_of("run study.toml --resolution exact --estimator plain"), points_of("run --estimator plain"));
    expect_refusal("run --estimator control", {"--estimator control", "plain, controlled"});
    expect_refusal("run --resolution 0", {"--resolution 0", "above 0"});
    EXPECT_THAT(ringmarch("run --resolution 0.1").err, HasSubstr("is 10% of T"));
}

TEST_F(Estimating, KilledResumedShardedAndMergedEqualsUnbroken) {
    const std::string run = controlled("--trials 6e5 --resolution 2% --backend cpu");
    const json expected = points_of(run);
    const pid_t process = start("ringmarch " + run + " --shard 0/2 --threads 1 --vector-target scalar --out s0");
    wait_until([] { return stored_trials("s0") > 0; });
    kill(process, SIGKILL);
    finish(process);
    points_of(run + " --shard 0/2 --out s0");
    points_of(run + " --shard 1/2 --out s1");
    points_of(run + " --shard 7/16 --out across");
    EXPECT_EQ(points_of("merge s1 s0 --out all"), expected);
    EXPECT_EQ(points_of("merge across s0 s1 --out again"), expected);
    EXPECT_EQ(points_of("report all"), expected);
}

TEST_F(Estimating, APrecisionGivesTheSameOnAnyThreadsAndShards) {
    const std::string run = controlled("--precision 0.4%");
    const json expected = points_of(run + " --threads 1");
    for (const int shard : {0, 1}) points_of(fmt::format("{0} --threads 3 --shard {1}/2 --out s{1}", run, shard));
    EXPECT_EQ(points_of("merge s0 s1 --out all"), expected);
    EXPECT_LT(expected[0]["trials"].get<int>() * 4, points_of(plain("--precision 0.4%"))[0]["trials"]);
}

TEST_F(Estimating, AStoreGainsControlsAndNeverLosesThem) {
    points_of(plain("--trials 3000 --out kept"));
    EXPECT_THAT(ringmarch("report kept --estimator controlled").err, HasSubstr("lack their controls"));
    EXPECT_THAT(ringmarch(controlled("--trials 1000 --out kept")).err, HasSubstr("6,000 stored trials are run again"));
    EXPECT_EQ(points_of("report kept"), points_of(controlled("--trials 3000")));
    EXPECT_EQ(points_of("report kept --estimator plain"), points_of(plain("--trials 3000")));

    EXPECT_EQ(points_of(plain("--trials 4000 --out kept")), points_of(plain("--trials 4000")));
    EXPECT_EQ(points_of("report kept"), points_of(plain("--trials 4000")));
    EXPECT_THAT(ringmarch(controlled("--trials 5000 --out kept --per-trial list.csv")).err,
                HasSubstr("2,000 stored trials are run again"));
    EXPECT_EQ(points_of("report kept"), points_of(controlled("--trials 5000")));
    EXPECT_EQ(parse_csv(read_file("list.csv")).size(), 10'000U);
}

TEST_F(Estimating, AnInterruptedRecountKeepsEveryTrial) {
    const json before = points_of(plain("--trials 2e5 --backend cpu --out kept"));
    const pid_t process = start("ringmarch " + controlled("--backend reference --threads 1 --out kept"));
    wait_until([] {
        return read_file("kept/store.json").find(R"("generation": 2)") != std::string::npos &&
               read_file("kept/tallies-2.jsonl").find("counted") != std::string::npos;
    });
    kill(process, SIGKILL);
    finish(process);
    EXPECT_EQ(points_of("report kept"), before);
    EXPECT_THAT(ringmarch("report kept --estimator controlled").err, HasSubstr("the mean is the plain one"));
    EXPECT_EQ(points_of(controlled("--trials 2e5 --backend cpu --out kept")), points_of(controlled("--trials 2e5")));
}

TEST_F(Estimating, AMergeOfMixedEstimatorsCountsWhatIsMissingOnlyIfToldTo) {
    points_of(plain("--trials 4000 --shard 0/2 --out a"));
    points_of(controlled("--trials 4000 --shard 1/2 --out b"));
    EXPECT_THAT(ringmarch("merge a b --estimator controlled --out c").err,
                HasSubstr("4,000 stored trials are run again"));
    EXPECT_EQ(points_of("report c"), points_of(controlled("--trials 4000")));
    EXPECT_THAT(ringmarch("merge b a --out d").err, Not(HasSubstr("again")));
    EXPECT_EQ(points_of("report d"), points_of(plain("--trials 4000")));
    EXPECT_THAT(ringmarch("merge d --estimator controlled --out d").err,
                HasSubstr("4,000 stored trials are run again"));

    points_of(plain("--trials 1000 --seed 1 --out other"));
    const json pooled = points_of("merge other c --estimator controlled --out e").at(0);
    EXPECT_EQ(pooled["estimator"], "controlled");
    EXPECT_EQ(pooled["trials"], 5000);
}

TEST_F(Estimating, ResolutionsMixOnlyInACopyThatAsksForIt) {
    points_of(plain("--trials 4000 --shard 0/2 --out exact"));
    points_of(plain("--trials 4000 --shard 1/2 --resolution 5% --out wide"));
    const auto before = std::pair(contents_of("exact"), contents_of("wide"));
    expect_refusal(plain("--resolution 5% --out exact"), {"--resolution exact", "would lose"});
    expect_refusal(plain("--out wide"), {"--resolution 5%", "cannot be split"});
    expect_refusal("merge exact --out wide", {"--resolution exact", "--resolution 5%", "Nothing was merged"});
    expect_refusal("merge wide --resolution 5% --out exact", {"would be lost"});
    expect_refusal("merge wide --resolution 1% --out finer", {"cannot be split"});
    EXPECT_EQ(std::pair(contents_of("exact"), contents_of("wide")), before);
    for (const char* share : {"5%", "20%"}) {
        EXPECT_EQ(points_of(fmt::format("merge exact wide --resolution {0} --out at{0}", share)),
                  points_of(plain(fmt::format("--trials 4000 --resolution {}", share))));
    }
}

TEST_F(Estimating, AStoreOfFormat1GainsControls) {
    std::filesystem::copy(data_path("store-format-1"), "kept");
    const std::string run =
        "run -n 6,33 -k 2 --density 0.5 -p 0.001,0.1 --max-steps 2000 --seed 7 --trials 2000 --estimator controlled";
    EXPECT_EQ(points_of(run + " --out kept"), points_of(run));
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(Estimating, AStoreOfFormat2OpensReportsAndExtends) {
    std::filesystem::copy(data_path("store-format-2"), "kept");
    const json expected = json::parse(read_file(data_path("store-format-2.json")));
    expect_as_released("kept", expected);
    // These fail if any control, or its scale, changes its meaning.
    for (const char* points : {"-n 4 -k 3,33 -p 0.2 --resolution 10%", "-n 70 -k 2 --max-steps 500", "-n 6 -k 2"}) {
        const std::string run =
            fmt::format("run {} --density 0.5 --seed 7 --trials 1500 --estimator controlled", points);
        EXPECT_EQ(points_of(run + " --out kept"), points_of(run));
    }
    EXPECT_EQ(points_of("report kept").size(), expected.size());
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(Estimating, IsControlledByDefaultWhereverThatIsValid) {
    EXPECT_EQ(points_of(automatic("")), points_of(controlled("")));
    EXPECT_EQ(points_of(automatic("--estimator auto --precision 1%")), points_of(controlled("--precision 1%")));
    for (const char* options : {"--backing 0.1", "--clockwise-wins 0.6", "--reversal 0.001", "--trials 499"}) {
        EXPECT_EQ(points_of(automatic(options)), points_of(plain(options))) << options;
        EXPECT_THAT(ringmarch(automatic(options)).err, Not(HasSubstr("plain"))) << options;
        EXPECT_THAT(ringmarch(controlled(options)).err, HasSubstr("the mean is the plain one")) << options;
    }
    points_of(automatic("--backing 0.1 --out unfair"));
    EXPECT_THAT(read_file("unfair/tallies-1.jsonl"), Not(HasSubstr("controls")));
}

TEST_F(Estimating, AStoredPointKeepsItsEstimatorByDefault) {
    points_of(plain("--trials 1000 --out plain"));
    EXPECT_THAT(ringmarch(automatic("--trials 2000 --out plain")).err, Not(HasSubstr("again")));
    EXPECT_EQ(points_of("report plain"), points_of(plain("--trials 2000")));
    points_of(automatic("--trials 100 --out grown"));
    EXPECT_THAT(ringmarch(automatic("--trials 2000 --out grown")).err, Not(HasSubstr("again")));
    EXPECT_EQ(points_of("report grown --estimator auto"), points_of(controlled("--trials 2000")));
}

}  // namespace
}  // namespace ringmarch
