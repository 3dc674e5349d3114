// These run on a GPU if there is one, and on the interpreter otherwise.

#include <set>
#include <span>

#include "cuda/kernel_checks.hpp"
#include "diagnostics/diagnostics.hpp"
#include "diagnostics/sample_points.hpp"
#include "support/data.hpp"
#include "support/flags.hpp"

namespace ringmarch::detail {
namespace {

constexpr int parts = 4;
/// The first of the random points.
constexpr std::size_t controlled_points = 160;
constexpr std::size_t observed_points = 116;

const std::vector<Point>& random_points() {
    static const std::vector<Point> points = kernel_sample_points(11, 280, 20'000);
    return points;
}

class KernelAtRandomPoints : public testing::TestWithParam<std::tuple<GpuKernel, int>> {};

TEST_P(KernelAtRandomPoints, EqualsTheReference) {
    const auto [kernel, part] = GetParam();
    int compared = 0;
    for (std::size_t index = part; index < random_points().size(); index += parts) {
        const double launch_milliseconds = std::array{25.0, 0.01, 0.0}[index % 3];
        const TrialRange range{3, kernel == GpuKernel::packed ? 38U : 8U};
        compared += expect_reference_trials({0, kernel, 1, launch_milliseconds}, random_points()[index], index, range);
    }
    EXPECT_GE(compared, 200 / parts);
}

TEST_P(KernelAtRandomPoints, CountsTheControlsOfTheReference) {
    const auto [kernel, part] = GetParam();
    int compared = 0;
    for (std::size_t index = part; index < controlled_points; index += parts) {
        const TrialRange range{3, kernel == GpuKernel::packed ? 38U : 6U};
        compared += expect_reference_trials({0, kernel, 1, std::array{0.0, 25.0, 0.01}[index % 3]},
                                            random_points()[index], index, range, Estimator::controlled);
    }
    EXPECT_GE(compared, 100 / parts);
}

TEST_P(KernelAtRandomPoints, ReadsTheObservablesOfTheReference) {
    const auto [kernel, part] = GetParam();
    int compared = 0;
    for (std::size_t index = part; index < observed_points; index += parts) {
        const Point& point = random_points()[index];
        const TrialRange range{3, kernel == GpuKernel::packed ? 38U : 5U};
        compared += expect_reference_batch({0, kernel, 1, std::array{0.01, 0.0, 25.0}[index % 3]}, {&point, 1}, index,
                                           range, {.at = some_steps_of(point)});
    }
    EXPECT_GE(compared, 80 / parts);
}

const std::vector<Point>& varied_points() {
    static const std::vector<Point> points = varied_sample_points(12, 234, 10'000);
    return points;
}

/// The points take turns in what their trials count.
RunControl counting_at(std::size_t index, const std::vector<std::uint64_t>& at) {
    return std::array{RunControl{}, RunControl{.estimator = Estimator::controlled}, RunControl{}, RunControl{.at = at},
                      RunControl{}}[index % 5];
}

TEST_P(KernelAtRandomPoints, EqualsTheReferenceWithVariants) {
    const auto [kernel, part] = GetParam();
    int compared = 0;
    for (std::size_t index = part; index < varied_points().size(); index += parts) {
        const Point& point = varied_points()[index];
        const std::vector at = some_steps_of(point);
        const TrialRange range{3, kernel == GpuKernel::packed ? 38U : 7U};
        compared += expect_reference_batch({0, kernel, 1, std::array{25.0, 0.01, 0.0}[index % 3]}, {&point, 1}, index,
                                           range, counting_at(index, at));
    }
    EXPECT_GE(compared, 200 / parts);
}

INSTANTIATE_TEST_SUITE_P(Cuda, KernelAtRandomPoints,
                         testing::Combine(testing::Values(GpuKernel::block, GpuKernel::packed),
                                          testing::Range(0, parts)),
                         [](const auto& one) {
                             return std::string(name_of(std::get<0>(one.param))) +
                                    std::to_string(std::get<1>(one.param));
                         });

class Kernel : public testing::TestWithParam<GpuKernel> {
  protected:
    /// With two blocks, a few hundred trials refill the runners of any GPU.
    std::unique_ptr<Engine> engine =
        std::move(make_cuda_engines({.kernel = GetParam(), .most_blocks = 2, .leaves_stragglers = false}).front());
    std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
};

TEST_P(Kernel, MeetsEveryVariedFormAtTheRandomPoints) {
    std::set<StepKernel> forms;
    std::set<std::string> edges;
    for (std::size_t index = 0; const Point& point : varied_points()) {
        const std::vector at = some_steps_of(point);
        const SameRanges ranges({&point, 1}, 0, {0, 1}, counting_at(index++, at));
        const std::optional<KernelFit> fit = ranges.fit({0, GetParam(), 1});
        if (!fit || !ranges.parts.front().plan->variants.any) continue;
        forms.insert(fit->shape.kernel);
        edges.insert("n=" + std::to_string(point.n));
        if (ranges.parts.front().plan->variants.sight > word_bits) edges.insert("sight across words");
    }
    EXPECT_THAT(edges, testing::IsSupersetOf({"n=1", "n=2", "n=31", "n=32", "n=33", "n=100", "sight across words"}));
    EXPECT_EQ(forms.size(), GetParam() == GpuKernel::packed ? 6U : 9U);
}

TEST_P(Kernel, MeetsEveryVariantAndEdgeAtTheRandomPoints) {
    const auto fit_of = [](const Point& point, const RunControl& control) {
        return SameRanges({&point, 1}, 0, {0, 1}, control).fit({0, GetParam(), 1});
    };
    std::set<StepKernel> variants;
    std::set<StepKernel> controlled_variants;
    for (const Point& point : std::span(random_points()).first(controlled_points)) {
        if (const auto fit = fit_of(point, {.estimator = Estimator::controlled}))
            controlled_variants.insert(fit->shape.kernel);
    }
    std::set<StepKernel> observing_variants;
    for (const Point& point : std::span(random_points()).first(observed_points)) {
        if (const auto fit = fit_of(point, {.at = some_steps_of(point)})) observing_variants.insert(fit->shape.kernel);
    }
    std::set<std::string> edges;
    for (const Point& point : random_points()) {
        const std::optional<KernelFit> fit = fit_of(point, {});
        if (!fit) continue;
        variants.insert(fit->shape.kernel);
        edges.insert("n=" + std::to_string(point.n));
        if (point.k == 1) edges.insert("k=1");
        if (point.start == Start{Density{1}}) edges.insert("full");
        if (point.r > 0) edges.insert("r>0");
        if (point.p == 1 && point.k > 1) edges.insert("p=1");
    }
    EXPECT_THAT(edges, testing::IsSupersetOf({"n=1", "n=31", "n=32", "n=33", "n=1000", "k=1", "full", "r>0", "p=1"}));
    // A GPU with little shared memory keeps one more size off chip.
    EXPECT_GE(variants.size(), GetParam() == GpuKernel::packed            ? 11U
                               : survey_gpus().gpus[0].architecture == 80 ? 6U
                                                                          : 5U);
    EXPECT_EQ(controlled_variants.size(), variants.size());
    EXPECT_EQ(observing_variants.size(), GetParam() == GpuKernel::packed ? 3 : variants.size());
}

TEST_P(Kernel, GivesTheKnownTrials) { expect_known_trials(*engine, 2e6); }

TEST_P(Kernel, RefillsItsRunners) {
    expect_same(*engine, *cpu, erratic_point(30, 30, Density{0.1}, 0), 1, {0, 500});
    expect_same(*engine, *cpu, erratic_point(6, 3, Locusts{9}, 0.2, 60), 2, {0, 700});
    expect_same(*engine, *cpu, erratic_point(6, 40, Locusts{9}, 0.2, 60), 2, {0, 50});
}

TEST_P(Kernel, GivesEachTrialOfABatchItsOwnPoint) {
    const TrialRange range{7, GetParam() == GpuKernel::packed ? 32U : 9U};
    std::uint64_t seed = 0;
    for (const auto& [n, k] : {std::pair{9, 3}, {20, 10}, {40, 3}, {70, 2}, {6, 40}}) {
        const std::vector<Point> points = sample_sweep(++seed, n, k, 8, 3000);
        const std::vector at = some_steps_of(points.front());
        for (const RunControl& control : {RunControl{}, {.estimator = Estimator::controlled}, {.at = at}})
            EXPECT_TRUE(expect_reference_batch({0, GetParam(), 1, 0.05, 1}, points, seed, range, control));
    }
}

TEST_P(Kernel, RunsSweepsOnAllStreamsWithFewBlocks) { EXPECT_GT(check_sweeps_on_few_blocks(0, GetParam()), 200U); }

TEST_P(Kernel, RunsSweepsOnAllStreamsWithAllBlocks) { EXPECT_GT(check_sweeps_on_all_blocks(0, GetParam()), 200U); }

/// The GPU kit profiles its second launch of the step kernel.
TEST_P(Kernel, RefillsAWholeGpuFromOneStream) {
    const std::unique_ptr<Engine> whole = std::move(make_cuda_engines({0, GetParam(), 1}).front());
    const Point dense = erratic_point(30, 5, Density{0.5}, 0.02, 200);
    expect_same(*whole, *cpu, dense, 3, {0, 4 * whole->width(dense)});
}

TEST_P(Kernel, SumsControlsOverRefillsJumpsAndScaledWeights) {
    constexpr Estimator controlled = Estimator::controlled;
    expect_same(*engine, *cpu, erratic_point(30, 12, Density{0.1}, 0), 1, {0, 300}, controlled);
    expect_same(*engine, *cpu, erratic_point(6, 3, Locusts{9}, 0.2, 60), 2, {0, 700}, controlled);
    expect_same(*engine, *cpu, erratic_point(6, 40, Locusts{9}, 0.2, 60), 2, {0, 50}, controlled);
    for (const int k : {3, 12})
        expect_same(*engine, *cpu, erratic_point(70, k, Density{0.7}, 1e-12, 100'000'000'000), 4, {0, 3}, controlled);
    for (const Point& point : points_with_scaled_weights())
        expect_reference_trials({0, GetParam(), 1}, point, 1, {0, 2}, controlled);
}

TEST_P(Kernel, JumpsOverQuietSteps) {
    for (const auto& [n, k] : {std::pair{7, 3}, {32, 3}, {9, 10}, {50, 3}, {70, 3}, {70, 12}}) {
        expect_same(*engine, *cpu, erratic_point(n, k, Density{0.15}, 1e-5, 1'200'000 / k / k), 3, {0, 12});
        expect_same(*engine, *cpu, erratic_point(n, k, Density{0.7}, 1e-12, 100'000'000'000 / k), 4, {0, 6});
    }
}

TEST_P(Kernel, ObservesOverRefillsAndJumps) {
    expect_same_observations(*engine, *cpu, erratic_point(6, 3, Locusts{9}, 0.2), 2, {0, 700}, {0, 7, 8, 30});
    expect_same_observations(*engine, *cpu, erratic_point(30, 5, Density{0.5}, 0.02), 2, {max_trials - 3, max_trials},
                             {0});
    for (const auto& [n, k] : {std::pair{7, 1}, {32, 3}, {50, 3}, {70, 12}}) {
        for (const double density : {0.15, 0.7}) {
            expect_same_observations(*engine, *cpu, erratic_point(n, k, Density{density}, 1e-12), 4, {0, 2},
                                     {500, 501, 503, 10'000'000'000});
            expect_same_observations(*engine, *cpu, erratic_point(n, k, Density{density}, 0), 4, {0, 2},
                                     {max_step_limit});
        }
    }
}

TEST_P(Kernel, MarksSeveralRareErraticLocustsInOneStep) {
    for (const auto& [n, k] : {std::pair{32, 4}, {64, 3}, {40, 20}}) {
        const Point point = erratic_point(n, k, Density{0.9}, 0.06 / (n * k), 400);
        EXPECT_TRUE(expect_reference_trials({0, GetParam(), 1}, point, 5, {0, 8}));
    }
}

TEST_P(Kernel, FindsStripes) {
    for (const int k : {2, 34}) {
        std::string layout = ">.>.";
        for (int track = 1; track < k; ++track) layout += "/<.<.";
        Point point = point_from_layout(layout);
        point.p = 0.5;
        point.until = Goal::global;
        point.max_steps = 5;
        EXPECT_EQ(engine->run(point, 0, {0, 3}).never, 3U);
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
    for (const Point& point :
         {erratic_point(1100, 31, Density{0.2}, 0.05, 6), erratic_point(9000, 3, Locusts{30}, 0.1, 30),
          erratic_point(70'000, 2, Locusts{9}, 0.3, 5), erratic_point(3000, 30, Locusts{40}, 0, 8)}) {
        EXPECT_TRUE(expect_reference_trials({0, GpuKernel::block, 1}, point, 6, {0, 2}));
    }
    expect_same(*engine, *cpu, erratic_point(4, 4200, Density{0.4}, 0), 8, {0, 2});
}

TEST_P(Kernel, StopsWhenCancelled) {
    const std::atomic<bool> cancel = true;
    EXPECT_FALSE(engine->run(erratic_point(30, 5, Density{0.1}, 0.02), 0, {0, 1000}, {&cancel, nullptr}));
}

INSTANTIATE_TEST_SUITE_P(Cuda, Kernel, testing::Values(GpuKernel::block, GpuKernel::packed),
                         [](const auto& one) { return std::string(name_of(one.param)); });

}  // namespace
}  // namespace ringmarch::detail
