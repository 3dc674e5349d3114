#include <fmt/format.h>

#include <csignal>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;

class Mpi : public ProgramTest {
  protected:
    void SetUp() override {
        ProgramTest::SetUp();
        if (std::string_view(RINGMARCH_MPIRUN).empty()) GTEST_SKIP() << "built without MPI";
    }

    /// Open MPI's settings: over loopback only, with more ranks than cores, and in a container's root account.
    static std::string mpirun(int ranks, const std::string& command) {
        return fmt::format(
            "env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 "
            "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp "
            "OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo {} -n {} {}",
            RINGMARCH_MPIRUN, ranks, command);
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

using WithoutMpi = ProgramTest;

TEST_F(WithoutMpi, ABuildUnderALauncherSaysSo) {
    const Finished run = shell("env OMPI_COMM_WORLD_SIZE=3 " RINGMARCH_PLAIN_PROGRAM " run");
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("built without MPI"));
}

}  // namespace
}  // namespace ringmarch
