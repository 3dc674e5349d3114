// Through the program, since a stand-in for the node must be loaded before it starts.

#include "support/program.hpp"
#include "support/stand_ins.hpp"

namespace ringmarch {
namespace {

class Threads : public ProgramTest {
  protected:
    int threads(const std::string& node) {
        const std::string facts = shell(node + " STAND_IN_ROOT=. ringmarch devices").out;
        return std::stoi(facts.substr(facts.find("\nthreads") + 8));
    }

    static void write_system_file(const std::filesystem::path& path, const std::string& text) {
        std::filesystem::create_directories(path.parent_path());
        write_file(path, text);
    }
};

TEST_F(Threads, KeepToSlurmsAllotmentWithoutAnAffinity) {
    EXPECT_EQ(threads(on_node(128, 128)), 128);
    EXPECT_EQ(threads(on_node(128, 128) + "SLURM_CPUS_PER_TASK=8 SLURM_CPUS_ON_NODE=16"), 8);
    EXPECT_EQ(threads(on_node(128, 128) + "SLURM_CPUS_ON_NODE=16"), 16);
    EXPECT_EQ(threads(on_node(128, 4) + "SLURM_CPUS_PER_TASK=8"), 4);
    EXPECT_EQ(threads(on_node(128, 4) + "SLURM_CPUS_PER_TASK=many"), 4);
}

TEST_F(Threads, KeepToOpenMpsUnlessTheyAreGiven) {
    EXPECT_EQ(threads(on_node(128, 16) + "OMP_NUM_THREADS=3"), 3);
    EXPECT_EQ(threads(on_node(128, 16) + "OMP_NUM_THREADS=4,2"), 4);
    for (const char* idle : {"64", "0", "", "auto"})
        EXPECT_EQ(threads(on_node(128, 16) + "OMP_NUM_THREADS=" + idle), 16) << idle;
    const std::string run = on_node(128, 16) + "OMP_NUM_THREADS=3 ringmarch run --backend cpu --trials 9";
    EXPECT_THAT(shell(run).err, testing::HasSubstr("on 3 threads, as OMP_NUM_THREADS says"));
    EXPECT_THAT(shell(run + " --threads 5").err, testing::HasSubstr("on 5 threads\n"));
}

TEST_F(Threads, KeepToAnAffinityPast1024Processors) {
    EXPECT_EQ(threads(on_node(3000, 24) + "STAND_IN_FIRST=2040"), 24);
}

TEST_F(Threads, KeepToTheTightestQuotaOnTheWayToTheRoot) {
    write_system_file("proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n");
    write_system_file("proc/self/cgroup", "0::/slurm/job_7/step_0\n");
    write_system_file("sys/fs/cgroup/slurm/cpu.max", "6400000 100000\n");
    write_system_file("sys/fs/cgroup/slurm/job_7/cpu.max", "250000 100000\n");
    write_system_file("sys/fs/cgroup/slurm/job_7/step_0/cpu.max", "max 100000\n");
    write_system_file("sys/fs/cgroup/slurm/job_8/cpu.max", "100000 100000\n");
    EXPECT_EQ(threads(on_node(128, 128)), 3);
}

TEST_F(Threads, FindTheQuotaInAContainersBranchOfVersion1) {
    write_system_file("proc/self/mountinfo",
                      "40 35 0:34 /docker/a1 /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
                      "41 35 0:35 /docker/a1 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
    write_system_file("proc/self/cgroup", "5:cpuset:/docker/a1\n4:cpu,cpuacct:/docker/a1/job\n0::/\n");
    write_system_file("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    write_system_file("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "250000\n");
    write_system_file("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "50000\n");
    EXPECT_EQ(threads(on_node(128, 128)), 5);
}

}  // namespace
}  // namespace ringmarch
