// The main function of the kernel tests. Without a usable GPU, it hands them to their build for the interpreter.

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>

#include "engines/gpu.hpp"

int main(int argc, char** argv) {
    using namespace ringmarch::detail;
    const GpuSurvey survey = survey_gpus();
    if (survey.gpus.empty()) {
        execv(RINGMARCH_INTERPRETED_TESTS, argv);
        std::perror(RINGMARCH_INTERPRETED_TESTS);
        return 1;
    }
    testing::InitGoogleTest(&argc, argv);
    if (!GTEST_FLAG_GET(list_tests)) std::printf("on %s\n", survey.gpus.front().label().c_str());
    return RUN_ALL_TESTS();
}
