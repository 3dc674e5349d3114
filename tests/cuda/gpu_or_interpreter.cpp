// The main function of the kernel tests. Without a GPU, it hands them to their build for the interpreter.

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <vector>

#include "commands/commands.hpp"
#include "support/required_gpu.hpp"

int main(int argc, char** argv) {
    using namespace ringmarch::detail;
    // The kernels of every architecture are most of the GPU kit, so it has one file for the tests and the program.
    if (std::filesystem::path(argv[0]).filename() == "ringmarch") return run_program(argc, argv);
    const std::vector<char*> arguments(argv, argv + argc + 1);
    testing::InitGoogleTest(&argc, argv);
    if (GTEST_FLAG_GET(list_tests)) return RUN_ALL_TESTS();
    const GpuSurvey survey = survey_gpus();
    if (!survey.gpus.empty()) {
        std::printf("on %s\n", survey.gpus.front().label().c_str());
        return RUN_ALL_TESTS();
    }
    if (gpu_is_required()) {
        std::fprintf(stderr, "RINGMARCH_REQUIRE_GPU is set, but %s\n", survey.problem.c_str());
        return 1;
    }
    execv(RINGMARCH_INTERPRETED_TESTS, arguments.data());
    std::perror(RINGMARCH_INTERPRETED_TESTS);
    return 1;
}
