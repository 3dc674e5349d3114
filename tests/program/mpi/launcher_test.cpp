// Slurm's variables as version 22.05 sets them. scripts/check-slurm tries the real ones.

#include "support/program.hpp"
#include "support/stand_ins.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;

class UnderSlurm : public ProgramTest {
  protected:
    /// Both builds, as one of two tasks on a node of 16 processors.
    void expect_alone(const std::string& variables, const std::string& options, const std::string& words) {
        for (const char* program : {"ringmarch", RINGMARCH_PLAIN_PROGRAM}) {
            const Finished run =
                shell(fmt::format("{} SLURM_STEP_NUM_TASKS=2 SLURM_STEP_TASKS_PER_NODE='4(x2),2' SLURM_NODEID=2 "
                                  "SLURM_CPUS_ON_NODE=6 {} {} run --backend cpu --trials 10 {}",
                                  on_node(16, 16), variables, program, options));
            EXPECT_EQ(run.status, 0) << variables << "\n" << run.err;
            EXPECT_THAT(run.err, HasSubstr(words)) << variables;
            EXPECT_EQ(run.err.find("Slurm tasks") != std::string::npos, words.ends_with("Slurm tasks")) << run.err;
        }
    }
};

TEST_F(UnderSlurm, AnInteractiveShellIsNoRank) {
    for (const std::string mpi : {"", " SLURM_MPI_TYPE=pmix PMIX_RANK=0", " SLURM_MPI_TYPE=pmi2 PMI_SIZE=2"}) {
        expect_alone("SLURM_PTY_PORT=40000" + mpi, "", "on 6 threads");
        expect_alone("SLURM_STEP_ID=4294967290" + mpi, "", "on 6 threads");
    }
}

TEST_F(UnderSlurm, TasksWithShardsRunApartAndDivideTheNode) {
    expect_alone("SLURM_LOCALID=1", "--shard 1/2", "on 3 threads");
    expect_alone("SLURM_LOCALID=1 SLURM_CPUS_PER_TASK=2", "--shard 1/2", "on 2 threads");
    // With these, an Open MPI that lacks PMI-2 refuses to start.
    expect_alone("SLURM_LOCALID=1 SLURM_JOBID=7 SLURM_STEP_ID=0 SLURM_NODELIST=node PMI_SIZE=2", "--shard 1/2",
                 "on 3 threads");
}

TEST_F(UnderSlurm, TasksThatWouldRepeatEachOtherAreTold) {
    expect_alone("", "", "one of 2 Slurm tasks");
    const Finished task = shell("env SLURM_STEP_NUM_TASKS=2 SLURM_TASK_PID=$$ " RINGMARCH_PLAIN_PROGRAM " run");
    EXPECT_EQ(task.status, 2);
    EXPECT_THAT(task.err, HasSubstr("built without MPI"));
}

}  // namespace
}  // namespace ringmarch
