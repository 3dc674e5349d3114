#include <fmt/format.h>

#include <csignal>

#include "support/data.hpp"
#include "support/mpirun.hpp"
#include "support/program.hpp"
#include "support/stand_ins.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;

class Mpi : public ProgramTest {
  protected:
    void SetUp() override {
        ProgramTest::SetUp();
        if (std::string_view(RINGMARCH_MPIRUN).empty()) GTEST_SKIP() << "built without MPI";
    }

    nlohmann::json points_on(int ranks, const std::string& arguments) {
        const Finished run = shell(mpirun(ranks, "ringmarch " + arguments + " --format json"));
        EXPECT_EQ(run.status, 0) << run.err;
        return nlohmann::json::parse(run.out).at("points");
    }
};

TEST_F(Mpi, OneAndThreeRanksEqualAPlainRun) {
    for (const std::string demand : {"--trials 1e5", "--precision 0.5%"}) {
        const std::string run = "run -n 8 -k 3 -p 0.1,0.3 -q 0,1 " + demand;
        const nlohmann::json expected = points_of(run);
        EXPECT_EQ(points_on(1, run), expected);
        EXPECT_EQ(points_on(3, run + " --out kept"), expected);
        EXPECT_EQ(points_of("report kept"), expected);
        std::filesystem::remove_all("kept");
    }
}

TEST_F(Mpi, ALauncherNeedTellOnlyTheRank) {
    const auto uncounted = [&](int ranks, const char* program) {
        return shell(
            mpirun(ranks, fmt::format("env -u OMPI_COMM_WORLD_SIZE {} run --trials 100 --format json", program)));
    };
    for (const int ranks : {1, 2}) {
        const Finished run = uncounted(ranks, "ringmarch");
        EXPECT_EQ(nlohmann::json::parse(run.out).at("points"), points_of("run --trials 100"));
        EXPECT_EQ(run.err.find("2 MPI ranks") != std::string::npos, ranks == 2) << run.err;
    }
    EXPECT_EQ(uncounted(1, RINGMARCH_PLAIN_PROGRAM).status, 0);
    const Finished plain = uncounted(2, RINGMARCH_PLAIN_PROGRAM);
    EXPECT_EQ(plain.status, 2);
    EXPECT_THAT(plain.err, HasSubstr("one of several MPI processes, but this program was built without MPI"));
}

TEST_F(Mpi, RanksObserveAsOneProcessDoes) {
    const std::string observe = "observe -n 8 -k 3 -p 0.1,0.3 --at 0:60:20 --trials 1e5";
    const nlohmann::json expected = points_of(observe);
    EXPECT_EQ(points_on(3, observe + " --out kept"), expected);
    EXPECT_EQ(points_of("report kept"), expected);
}

TEST_F(Mpi, RanksShareATableAndARandomSeed) {
    write_file("t.csv", "n,p,trials,precision\n8,0.1,1e5,\n6,0.3,,0.5%\n");
    const nlohmann::json points = points_on(3, "run --points t.csv --seed random --out kept");
    EXPECT_EQ(points, points_of("run --points t.csv --seed " + json_of("report kept").at("seed").dump()));
}

TEST_F(Mpi, RanksListTheirTrialsInOrder) {
    const std::string run = "run -p 0.1 --trials 2e4 --per-trial ";
    EXPECT_EQ(points_on(3, run + "ranks.csv"), points_of(run + "plain.csv"));
    EXPECT_EQ(read_file("ranks.csv"), read_file("plain.csv"));
}

TEST_F(Mpi, AJobWithAKilledRankResumes) {
    const std::string run = "run -n 10 -k 3 -p 0.1:0.5:0.1 --precision 0.15% --backend cpu";
    write_file("rank.sh", fmt::format("echo $$ >pid${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}\n"
                                      "exec ringmarch {} --vector-target scalar --out kept\n",
                                      run));
    const pid_t job = start(mpirun(3, "sh rank.sh"));
    wait_until([] { return stored_trials("kept") > 0; });
    kill(std::stoi(read_file("pid2")), SIGKILL);
    EXPECT_NE(finish(job).status, 0);
    EXPECT_THAT(ringmarch("report kept").err, HasSubstr("are missing"));
    EXPECT_EQ(points_on(3, run + " --out kept"), points_of(run));
}

TEST_F(Mpi, RanksWithDifferentOptionsAreRefused) {
    const Finished run = shell(mpirun(1, "ringmarch run --shard 0/2 : -n 1 ringmarch run --shard 1/2"));
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("rank 1 has other points"));
}

TEST_F(Mpi, AFailureOnAnotherRankIsReported) {
    const Finished run = shell(mpirun(1, "ringmarch run : -n 1 ringmarch run --backend cpu --vector-target none"));
    EXPECT_NE(run.status, 0);
    EXPECT_THAT(run.err, HasSubstr("rank 1: --vector-target none"));
}

TEST_F(Mpi, RanksWithTheirOwnShardsAndStoresRunApart) {
    const std::string run = "run -p 0.1 --trials 4000";
    const auto shard = [&](int index) { return fmt::format("ringmarch {0} --shard {1}/2 --out s{1}", run, index); };
    for (const int ranks : {1, 2}) {
        const Finished job = shell(mpirun(ranks, shard(0) + " : -n 1 " + shard(1)));
        EXPECT_EQ(job.status, 0) << job.err;
        EXPECT_EQ(job.err.find("running 2 MPI ranks") != std::string::npos, ranks == 2);
        EXPECT_EQ(points_of("merge s0 s1 --out all"), points_of(run));
        for (const char* folder : {"s0", "s1", "all"}) std::filesystem::remove_all(folder);
    }
}

TEST_F(Mpi, RanksDivideOnlyTheCoresThatTheyShare) {
    for (const auto& [first, words] : {std::pair{"0", "on 4 threads"}, {"8", "on 8 threads"}}) {
        const std::string run = " ringmarch run --backend cpu --trials 10";
        const Finished job =
            shell(mpirun(1, fmt::format("{0}{1} : -n 1 {0}STAND_IN_FIRST={2}{1}", on_node(128, 8), run, first)));
        EXPECT_THAT(job.err, HasSubstr(words));
    }
}

// A stopped rank stands in for a dead one that the launcher does not report.
TEST_F(Mpi, ASilentRankEndsTheJob) {
    write_file("rank.sh",
               "echo $$ >pid${OMPI_COMM_WORLD_RANK:-$PMI_RANK}\n"
               "RINGMARCH_RANK_TIMEOUT=2 exec ringmarch run -p 0.1 --trials 1e12 --out kept\n");
    for (const int rank : {2, 0}) {
        const std::uint64_t before = stored_trials("kept");
        const pid_t job = start(mpirun(3, "sh rank.sh 2>job.log"));
        wait_until([&] { return stored_trials("kept") > before; });
        kill(std::stoi(read_file(fmt::format("pid{}", rank))), SIGSTOP);
        wait_until([&] {
            return read_file("job.log").find(fmt::format("rank {} has been silent", rank)) != std::string::npos;
        });
        EXPECT_EQ(finish(job).status, 1);
    }
}

TEST_F(Mpi, ABusyRankIsNotTakenForDead) {
    shell("mkfifo pipe");
    const pid_t reader = start("sh -c 'sleep 4; cat pipe'");
    const Finished job = shell(mpirun(2, "env RINGMARCH_RANK_TIMEOUT=2 ringmarch run --trials 10 --per-trial pipe"));
    EXPECT_EQ(job.status, 0) << job.err;
    EXPECT_EQ(parse_csv(finish(reader).out).size(), 10U);
}

TEST_F(Mpi, TheThreadLevelIsChecked) {
    const std::string lesser = "env LD_PRELOAD=" RINGMARCH_MPI_STAND_IN " STAND_IN_THREADS=";
    const Finished single = shell(mpirun(2, lesser + "single ringmarch run"));
    EXPECT_EQ(single.status, 1);
    EXPECT_THAT(single.err, HasSubstr("MPI_THREAD_FUNNELED"));
    const Finished funneled = shell(mpirun(2, lesser + "funneled ringmarch run"));
    EXPECT_EQ(funneled.status, 0);
    EXPECT_THAT(funneled.err, HasSubstr("up to the launcher"));
}

TEST_F(Mpi, AMessagePastWhatACountHoldsArrivesWhole) {
    // Quick trials with long, distinct times make a range's result a few megabytes.
    const std::string run = "run --layout '>.../<...' -p 1e-9 --trials 1.2e6 --per-trial ";
    const Finished job = shell(mpirun(2, "env LD_PRELOAD=" RINGMARCH_MPI_STAND_IN " ringmarch " + run + "ranks.csv"));
    EXPECT_EQ(job.status, 0) << job.err;
    ringmarch(run + "plain.csv");
    EXPECT_TRUE(read_file("ranks.csv") == read_file("plain.csv"));
}

using WithoutMpi = ProgramTest;

TEST_F(WithoutMpi, ABuildUnderALauncherSaysSo) {
    const Finished run = shell("env OMPI_COMM_WORLD_SIZE=3 " RINGMARCH_PLAIN_PROGRAM " run");
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("built without MPI"));
}

}  // namespace
}  // namespace ringmarch
