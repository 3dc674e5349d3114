// `run DIR`.

#include <fmt/format.h>

#include <csignal>

#include "store/store.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::ElementsAre;

class GoingOn : public ProgramTest {
  protected:
    std::vector<json> column(const std::string& command, const char* field) {
        std::vector<json> values;
        for (const json& point : points_of(command)) values.push_back(point.at(field));
        return values;
    }
};

TEST_F(GoingOn, AFlagChangesEveryPointOfATableAndNotTheNextTable) {
    write_file("p.csv", "name,p\na,0.1\nb,0.2\n");
    write_file("next.csv", "p\n0.3\n");
    points_of("run --points p.csv -n 8 --trials 50 --out U");
    EXPECT_EQ(points_of("run U --backing 0.5"), points_of("run --points p.csv -n 8 --trials 50 --backing 0.5"));
    EXPECT_EQ(points_of("run U --points next.csv"), points_of("run -p 0.3 -n 8 --trials 50"));
    EXPECT_THAT(column("run U", "backing"), ElementsAre(0, 0, 0.5, 0.5, 0));
    EXPECT_FALSE(points_of("run U -p 0.7").at(0).contains("labels"));
}

TEST_F(GoingOn, ATableIsRefusedIfTheStoreLeavesOpenWhatFillsItsGaps) {
    write_file("p.csv", "p\n0.3\n");
    points_of("run -n 8,9 --trials 50 --out kept");
    expect_refusal("run kept --points p.csv", {"length 8, 9: takes one value"});
    EXPECT_EQ(points_of("run kept --points p.csv -n 9"), points_of("run -n 9 -p 0.3 --until local --trials 50"));
}

TEST_F(GoingOn, ATablesOwnColumnsComeBeforeWhatTheStoreHas) {
    points_of("run -n 8 --trials 50 --estimator plain --out kept");
    write_file("own.csv", "k,precision,estimator\n3,2%,controlled\n");
    EXPECT_EQ(points_of("run kept --points own.csv"), points_of("run -n 8 --points own.csv"));
    write_file("seeded.csv", "k,seed\n3,7\n");
    expect_refusal("run kept --points seeded.csv", {"holds results of seed 0"});
}

TEST_F(GoingOn, BringsUpEveryPoint) {
    points_of("run -n 8 -p 0.05:0.5:0.05 --trials 200 --out a");
    points_of("run -n 9 -p 0.1 --trials 100 --estimator plain --out b");
    points_of("merge a b --out merged");
    write_file("more.csv", ringmarch("fit a --advise").out);
    points_of("run --points more.csv --out a");
    points_of("run -n 8 -p 0.6 --trials 10 --shard 0/2 --out a");
    points_of("run -n 8 -p 0.7 --trials 10 --out a");
    for (const std::string store : {"a", "merged"}) {
        const json points = points_of("run " + store + " --trials 1000");
        EXPECT_EQ(points, points_of("report " + store));
        EXPECT_GE(points.size(), 11U);
        for (const json& point : points) EXPECT_GE(point.at("trials"), 1000);
    }
    EXPECT_EQ(points_of("run merged").back().at("estimator"), "plain");
}

TEST_F(GoingOn, TrialsOrAPrecisionReplaceBoth) {
    points_of("run -n 8 --trials 100 --out kept");
    EXPECT_EQ(points_of("run kept --precision 1%"), points_of("run -n 8 --precision 1%"));
    EXPECT_THAT(column("run kept --trials 1e5", "trials"), ElementsAre(100'000));
    expect_refusal("run kept --trials none", {"would never end"});
}

TEST_F(GoingOn, PooledSeedsAreRefusedUnlessOneIsNamed) {
    for (const char* seed : {"1", "2"}) points_of(fmt::format("run -n 8 --trials 10 --seed {0} --out {0}", seed));
    points_of("merge 1 2 --out pooled");
    expect_refusal("run pooled", {"pools the seeds 1 and 2", "--seed"});
    points_of("run pooled --seed 2 --trials 30");
    EXPECT_THAT(column("report pooled", "trials"), ElementsAre(40));
    EXPECT_EQ(points_of("run pooled --seed 3 --out third"), points_of("run -n 8 --trials 10 --seed 3"));
}

TEST_F(GoingOn, KeepsWhatNoFlagNames) {
    const std::string kept = " -n 40 -m 170 --trials 20 --max-steps 5000 --resolution 5% --confidence 0.9 --seed 4";
    points_of("run -p 0,0.1 --out G" + kept);
    EXPECT_EQ(points_of("run G -p 0"), points_of("run -p 0 --until global" + kept));
    EXPECT_EQ(points_of("report G").size(), 2U);
    EXPECT_EQ(points_of("run G -k 6 -r 0,0.5"), points_of("run -p 0,0.1 -k 6 -r 0,0.5" + kept));
    expect_refusal("run G -n 5", {"locusts"});
    // A limit that nobody chose belongs to its point alone.
    points_of("run -n 5 -p 0.1 --trials 5 --out small");
    EXPECT_EQ(points_of("run small -n 60 -p 0.01"), points_of("run -n 60 -p 0.01 --trials 5"));
    points_of("observe -n 5 -p 0,0.1 --at 0,3 --trials 5 --out seen");
    EXPECT_EQ(points_of("run seen -p 0.2"), points_of("observe -n 5 -p 0.2 --at 0,3 --trials 5"));
}

TEST_F(GoingOn, AfterAKillAsSoonAsThereIsAStore) {
    std::string table = "p\n";
    for (int row = 1; row <= 3000; ++row) table += fmt::format("{}e-4\n", 1000 + row);
    write_file("many.csv", table);
    const pid_t process = start("ringmarch run --points many.csv -n 4 -k 1 --trials 1e9 --out kept");
    while (!fs::exists("kept/store.json")) continue;
    kill(process, SIGKILL);
    finish(process);
    fs::remove("many.csv");
    EXPECT_EQ(column("run kept --trials 2", "trials").size(), 3000U);
}

TEST_F(GoingOn, AfterAKillBetweenTheFirstManifestAndItsJournal) {
    points_of("run -n 5,6 --trials 10 --out kept");
    fs::rename(detail::journal_path("kept", 1), detail::first_journal_path("kept", 1));
    EXPECT_EQ(points_of("run kept --trials 20"), points_of("run -n 5,6 --trials 20"));
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(GoingOn, AfterAKillAmongThePilots) {
    write_file("slow.csv", "n,backing\n300,0.9\n");
    const pid_t process = start("ringmarch run --points slow.csv -p 0.1 --density 0.5 --out kept");
    wait_until([] { return fs::exists("kept/store.json"); });
    kill(process, SIGKILL);
    finish(process);
    EXPECT_THAT(column("run kept --max-steps 5 --trials 2", "n"), testing::Contains(300));
}

}  // namespace
}  // namespace ringmarch
