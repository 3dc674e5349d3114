// The program on nodes of several interpreted GPUs.

#include "support/data.hpp"
#include "support/mpirun.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class GpuNode : public ProgramTest {
  protected:
    static constexpr std::string_view sweep = "run -n 7 -k 3 -p 0.1,0.3 --trials 20000 --kernel packed --format json";
    static constexpr std::string_view bench = "bench --case wide-q0 --backend cuda --kernel packed";

    static std::string on_gpus(int count, const std::string& variables, std::string_view arguments) {
        return fmt::format("env -u CUDA_VISIBLE_DEVICES PTXSIM_RACES=0 PTXSIM_GPUS={} {} ringmarch-interpreted {}",
                           count, variables, arguments);
    }

    void expect_cpu_points(const Finished& run) {
        ASSERT_EQ(run.status, 0) << run.err;
        EXPECT_EQ(json::parse(run.out).at("points"),
                  json::parse(ringmarch(fmt::format("{} --backend cpu", sweep)).out).at("points"));
    }

    const std::string with_nvml = "LD_LIBRARY_PATH=" RINGMARCH_NVML_FOLDER;
};

TEST_F(GpuNode, DevicesShowsWhichCardEachIndexIs) {
    EXPECT_THAT(
        shell(on_gpus(4, "CUDA_VISIBLE_DEVICES=3,1", "devices")).out,
        testing::ContainsRegex("GPU 0 .*GPU-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe03, PCI 00000000:A3:00.0; usable"));
}

TEST_F(GpuNode, ATableOfPointsGivesTheCpusResults) {
    write_file("t.csv", "n,k,m,layout,p,trials,precision\n7,3,6,,0.1,300,\n40,2,9,,0.3,,10%\n,,,>.</.<.,0.2,50,\n");
    const Finished run = shell(on_gpus(2, "", "run --points t.csv --backend cuda --format json"));
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(json::parse(run.out).at("points"), points_of("run --points t.csv --backend cpu"));
}

TEST_F(GpuNode, AFailedGpuIsNamedOnceAndTheRunFinishes) {
    const Finished run = shell(on_gpus(2, "PTXSIM_FAIL=1:4", sweep));
    expect_cpu_points(run);
    EXPECT_THAT(run.err, HasSubstr("warning: GPU 1 (ptxsim, not a real GPU, at 00000000:A1:00.0): CUDA failed"));
    EXPECT_EQ(run.err.find("CUDA failed"), run.err.rfind("CUDA failed"));
}

TEST_F(GpuNode, AnErrorThatEndsCudaLeavesAStoreToResume) {
    const std::string stored = fmt::format("{} --out store", sweep);
    const Finished stopped = shell(on_gpus(2, "PTXSIM_STICKY=1 PTXSIM_FAIL=1:90", stored + " --backend cuda"));
    EXPECT_EQ(stopped.status, 1);
    EXPECT_THAT(stopped.err, HasSubstr("illegal memory access"));
    const json saved = points_of("report store");
    EXPECT_GT(saved.at(0).at("trials").get<int>() + saved.at(1).at("trials").get<int>(), 0);
    const Finished resumed = shell(on_gpus(2, "PTXSIM_STICKY=1 PTXSIM_FAIL=0:3", stored));
    expect_cpu_points(resumed);
    EXPECT_THAT(resumed.err, HasSubstr("the CPU takes over"));
}

TEST_F(GpuNode, ASelftestFailsOnAWrongGpuAndOnAnUnusableOneThatItIsGiven) {
    const Finished wrong = shell(on_gpus(2, "PTXSIM_FLIP=1:0", "selftest --backend cuda --devices 1 --format json"));
    EXPECT_EQ(wrong.status, 1);
    const json engines = json::parse(wrong.out).at("engines");
    ASSERT_EQ(engines.size(), 2U);
    EXPECT_EQ(engines[1].at("engine"), "cuda (packed) on GPU 1");
    EXPECT_EQ(engines[1].at("passed"), false);
    const Finished unusable = shell(on_gpus(2, "PTXSIM_FAIL=1:0", "selftest --backend cuda --devices 1"));
    EXPECT_EQ(unusable.status, 1);
    EXPECT_THAT(unusable.out, HasSubstr("cuda: not tested: GPU 1"));
}

TEST_F(GpuNode, TheKernelTestsRefuseTheInterpreterIfAGpuIsRequired) {
    const std::string tests = RINGMARCH_GPU_TESTS " --gtest_filter=*FindsStripes/block";
    EXPECT_EQ(shell("env CUDA_VISIBLE_DEVICES= RINGMARCH_REQUIRE_GPU=0 " + tests).status, 0);
    const Finished required = shell("env CUDA_VISIBLE_DEVICES= RINGMARCH_REQUIRE_GPU=1 " + tests);
    EXPECT_EQ(required.status, 1);
    EXPECT_THAT(required.err, HasSubstr("RINGMARCH_REQUIRE_GPU is set"));
}

TEST_F(GpuNode, EveryEnginePrintsTheSameCurves) {
    const std::string observe =
        "observe -n 9,40 -k 3 --density 0.3 -p 0,1e-3,0.2 --at 0,1,20,60 --trials 70 --format csv ";
    const std::string expected = ringmarch(observe + "--backend reference").out;
    ASSERT_EQ(parse_csv(expected).size(), 6 * 4 * 13U);
    EXPECT_EQ(ringmarch(observe + "--backend cpu").out, expected);
    for (const char* kernel : {"block", "packed", "auto"})
        EXPECT_EQ(shell(on_gpus(2, "", observe + "--backend cuda --kernel " + kernel)).out, expected) << kernel;
    EXPECT_EQ(shell(on_gpus(2, "PTXSIM_FAIL=1:4", observe + "--backend cuda --kernel packed")).out, expected);
}

TEST_F(GpuNode, RanksUseAllTheGpusThatTheyAloneSee) {
    if (std::string_view(RINGMARCH_MPIRUN).empty()) GTEST_SKIP() << "built without MPI";
    // Rank 1's second GPU shows that it is used by failing.
    write_file("rank.sh",
               "rank=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}\nexec " +
                   on_gpus(4, "PTXSIM_FAIL=3:1 CUDA_VISIBLE_DEVICES=${1:-$((2 * rank)),$((2 * rank + 1))}", sweep));
    const Finished own = shell(mpirun(2, "sh rank.sh"));
    expect_cpu_points(own);
    EXPECT_THAT(own.err, testing::ContainsRegex("rank 0 has cuda .packed. on GPU 0 [^;]*, GPU 1 "));
    EXPECT_THAT(own.err, HasSubstr("rank 1: GPU 1 (ptxsim, not a real GPU, at 00000000:A3:00.0)"));
    const Finished shared = shell(mpirun(2, "sh rank.sh 0,1"));
    expect_cpu_points(shared);
    EXPECT_THAT(shared.err, HasSubstr("rank 0 has cuda (packed) on GPU 0 (ptxsim, not a real GPU)\n"));
}

TEST_F(GpuNode, SlurmTasksWithoutMpiKeepTheGpusThatAreBoundToThem) {
    const auto second_task_uses_both = [&](const std::string& variables) {
        const std::string task =
            "SLURM_STEP_NUM_TASKS=2 SLURM_STEP_TASKS_PER_NODE=2 SLURM_LOCALID=1 CUDA_VISIBLE_DEVICES=2,3 ";
        const Finished run = shell(on_gpus(4, task + variables, "run -n 7 -k 3 --trials 10 --shard 1/2"));
        EXPECT_THAT(run.err, HasSubstr("GPU 1 (")) << variables;
        return run.err.find("on GPU 0 (") != std::string::npos;
    };
    EXPECT_TRUE(second_task_uses_both("SLURMD_TRES_BIND=gpu:per_task:2"));
    EXPECT_TRUE(second_task_uses_both("SLURM_GPUS_PER_TASK=2"));
    EXPECT_TRUE(second_task_uses_both("SLURM_GPUS_ON_NODE=4"));
    EXPECT_FALSE(second_task_uses_both("SLURM_GPUS_ON_NODE=2"));
    EXPECT_FALSE(second_task_uses_both("SLURM_GPUS_PER_TASK=1 SLURMD_TRES_BIND=gpu:none"));
}

TEST_F(GpuNode, BenchHasARowAndSensorsForEachGpu) {
    const Finished run = shell(on_gpus(2, with_nvml, fmt::format("{} --format json", bench)));
    ASSERT_EQ(run.status, 0) << run.err;
    const json report = json::parse(run.out);
    const json& rows = report["cases"][0]["engines"];
    ASSERT_EQ(rows.size(), 4U);
    EXPECT_EQ(json::array({rows[1]["devices"], rows[2]["devices"], rows[3]["devices"]}),
              json::parse("[[0], [1], [0, 1]]"));
    EXPECT_TRUE(rows[0].at("gpu_busy").is_null());
    EXPECT_THAT(rows[3].at("gpu_busy").get<double>(), testing::AllOf(testing::Gt(0), testing::Le(1)));
    EXPECT_EQ(std::max(rows[1].at("share_of_fastest"), rows[2].at("share_of_fastest")), 1.0);
    EXPECT_EQ(report["sensors"].at(1), json::parse(R"({"device": 1, "lowest_core_mhz": 900, "highest_core_mhz": 900,
        "lowest_memory_mhz": 1215, "highest_celsius": 91, "highest_milliwatts": null,
        "throttled_by": ["power cap", "heat"], "corrected_ecc_errors": 0, "uncorrected_ecc_errors": 0})"));
    EXPECT_THAT(run.err, HasSubstr("GPU 1 was throttled: power cap, heat"));
}

TEST_F(GpuNode, BenchHasARowForTheEnginesOwnChoiceOfKernel) {
    // A GPU that fails at once is quick, and each of its rows is named among the failures.
    const Finished run = shell(on_gpus(1, "PTXSIM_FLIP=0:0", "bench --case wide-q0 --backend cuda"));
    EXPECT_THAT(run.err, testing::ContainsRegex("cuda .block. on GPU 0 .*cuda .packed. on GPU 0 .*  cuda on GPU 0 "));
}

TEST_F(GpuNode, BenchFailsOnNewEccErrorsOfTheCardThatItUses) {
    const Finished run = shell(on_gpus(2, with_nvml + " STAND_IN_ECC=1 CUDA_VISIBLE_DEVICES=1", bench));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, testing::ContainsRegex("GPU 0 +900 +1215 +91 +0 +[1-9]"));
    EXPECT_THAT(run.err, HasSubstr("GPU 0 had uncorrected ECC errors"));
}

TEST_F(GpuNode, BenchNamesAWrongGpuAndMeasuresTheOthers) {
    const Finished run = shell(on_gpus(2, with_nvml + " STAND_IN_NO_DRIVER=1 PTXSIM_FLIP=1:0", bench));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, HasSubstr("cuda (packed) on GPU 0 (ptxsim, not a real GPU)  "));
    EXPECT_THAT(run.out, HasSubstr("no sensors: NVML does not start"));
    EXPECT_THAT(run.err, HasSubstr("at 00000000:A1:00.0) and the CPU disagree"));
}

}  // namespace
}  // namespace ringmarch
