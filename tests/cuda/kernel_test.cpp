// Built twice: against the emulator, and against the real CUDA runtime, where it needs a GPU.

#include "diagnostics/sample_points.hpp"
#include "engines/gpu.hpp"
#include "support/data.hpp"
#include "support/engines.hpp"
#include "support/flags.hpp"

namespace ringmarch::detail {
namespace {

class Kernel : public testing::TestWithParam<GpuKernel> {
  protected:
    void SetUp() override {
        const GpuSurvey survey = survey_gpus();
        if (survey.gpus.empty()) GTEST_SKIP() << survey.problem;
        engine = std::move(make_cuda_engines({0, GetParam(), 1}).front());
    }

    [[nodiscard]] bool takes(const Point& point) const {
        return GetParam() != GpuKernel::packed || (point.n + 31) / 32 * point.k <= 36;
    }

    std::unique_ptr<Engine> engine;
    std::unique_ptr<Engine> reference = make_engine(Backend::reference);
    std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
};

TEST_P(Kernel, EqualsTheReferenceAtRandomPoints) {
    std::uint64_t seed = 0;
    for (const Point& point : sample_points(11, 273, 40'000)) {
        if (takes(point)) expect_same(*engine, *reference, point, ++seed, {3, 12});
    }
}

TEST_P(Kernel, GivesTheKnownTrials) { expect_known_trials(*engine, 2e6); }

TEST_P(Kernel, RefillsItsRunners) {
    expect_same(*engine, *cpu, erratic_point(30, 30, Density{0.1}, 0), 1, {0, 500});
    expect_same(*engine, *cpu, erratic_point(6, 3, Locusts{9}, 0.2, 60), 2, {0, 700});
}

TEST_P(Kernel, JumpsOverQuietSteps) {
    for (const int n : {7, 32, 70}) {
        expect_same(*engine, *cpu, erratic_point(n, 3, Density{0.15}, 1e-5, 400'000), 3, {0, 20});
        expect_same(*engine, *cpu, erratic_point(n, 2, Density{0.7}, 1e-12, 1'000'000'000'000), 4, {0, 10});
    }
}

TEST_P(Kernel, RunsTheHighestTrialIndices) {
    expect_same(*engine, *cpu, erratic_point(8, 3, Density{0.3}, 0.1), ~0ULL, {max_trials - 20, max_trials});
    expect_same(*engine, *cpu, erratic_point(8, 3, Density{0.3}, 0.1), 5, {(1ULL << 32) - 10, (1ULL << 32) + 10});
}

TEST_P(Kernel, RunsArenasPastSharedMemoryAndPastOneThreadAWord) {
    if (GetParam() == GpuKernel::packed) {
        EXPECT_THAT(as_the_program_says([&] { engine->run(erratic_point(1000, 80, Density{0.1}, 0), 0, {0, 1}); }),
                    refuses_with("--kernel packed"));
        return;
    }
    // These end at their step limits, so it is the engine's own comparison of final arenas that tests them.
    expect_same(*engine, *cpu, erratic_point(1100, 31, Density{0.2}, 0.05, 6), 6, {0, 2});
    expect_same(*engine, *cpu, erratic_point(70'000, 2, Locusts{9}, 0.3, 5), 7, {0, 2});
    expect_same(*engine, *cpu, erratic_point(4, 4200, Density{0.4}, 0), 8, {0, 2});
}

TEST_P(Kernel, StopsWhenCancelled) {
    const std::atomic<bool> cancel = true;
    EXPECT_FALSE(engine->run(erratic_point(30, 5, Density{0.1}, 0.02), 0, {0, 1000}, {&cancel, nullptr}));
}

/// Small enough for the sanitizers, and it passes every barrier.
TEST_P(Kernel, SmallCases) {
    expect_same(*engine, *reference, {70, 3, Density{0.05}, 0.7, 0.1, 0.2, Goal::global, 40}, 1, {0, 5});
    expect_same(*engine, *reference, {40, 4, Locusts{5}, 1, 0.003, 0, Goal::global, 900}, 2, {0, 8});
    expect_same(*engine, *reference, {40, 4, Locusts{5}, 0, 0.01, 0, Goal::global, 300}, 2, {0, 4});
    expect_same(*engine, *reference, {9, 6, Locusts{6}, 1, 0, 0, Goal::local, 30}, 3, {0, 70});
    expect_same(*engine, *reference, {33, 1, TwoSegments{4}, 1, 0, 0, Goal::local, 50}, 4, {0, 5});
    if (GetParam() == GpuKernel::block)
        expect_same(*engine, *cpu, {2, 1300, Density{0.5}, 1, 0.5, 0, Goal::global, 2}, 5, {0, 1});
}

INSTANTIATE_TEST_SUITE_P(Cuda, Kernel, testing::Values(GpuKernel::block, GpuKernel::packed),
                         [](const auto& one) { return std::string(name_of(one.param)); });

}  // namespace
}  // namespace ringmarch::detail
