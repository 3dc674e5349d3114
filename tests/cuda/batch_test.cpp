// What a batch costs the host, and how it is sized and laid out.

#include <numeric>

#include "bench/bench.hpp"
#include "cuda/kernel_checks.hpp"
#include "cuda/staged_node.hpp"

namespace ringmarch::detail {
namespace {

class Batches : public StagedNode {
  protected:
    static Experiment fine_sweep(GpuKernel kernel, std::optional<std::uint64_t> trials) {
        return {.points = points_of({.n = {6}, .k = {2}, .p = parse_real_sweep("0.2:0.8:lin200")}),
                .trials = trials,
                .hardware = {.backend = Backend::cuda, .kernel = kernel}};
    }

    static Experiment on_cpu(Experiment experiment) {
        experiment.hardware.backend = Backend::cpu;
        return experiment;
    }

    static void install_large_gpu() {
        machine().devices[0] = {.multiprocessors = 132, .memory_bytes = std::uint64_t{80} << 30};
        machine().blocks = 32;
    }
};

TEST_F(Batches, PointsOfOneShapeShareLaunchesAndNoWaitSpins) {
    machine().devices[0].multiprocessors = 16;
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        Experiment experiment = fine_sweep(kernel, 3);
        for (const int kind : {0, 1, 2}) {
            experiment.estimator = kind == 1 ? Estimator::controlled : Estimator::plain;
            if (kind == 2) experiment.at = {1, 5};
            const auto results_of = [](const Experiment& own) { return own.at.empty() ? run(own) : observe(own); };
            machine().devices[0].launches = machine().waits.sleeping = 0;
            EXPECT_EQ(numbers_of(results_of(experiment)), numbers_of(results_of(on_cpu(experiment))));
            EXPECT_LT(machine().devices[0].launches, experiment.points.size());
            EXPECT_LT(machine().waits.sleeping, experiment.points.size() / 2);
        }
    }
    EXPECT_EQ(machine().waits.spinning, 0U);
}

TEST_F(Batches, APrecisionStopsWhereItDoesOnTheCpu) {
    machine().devices[0].multiprocessors = 16;
    machine().races = false;
    Experiment experiment = fine_sweep(GpuKernel::packed, {});
    experiment.points.resize(6);
    experiment.precision = 0.04;
    EXPECT_EQ(numbers_of(run(experiment)), numbers_of(run(on_cpu(experiment))));
}

TEST_F(Batches, GrowingFreesNothingAndSortsOfAnySizeWaitAsleep) {
    const std::unique_ptr<Engine> engine = engine_with(GpuKernel::packed);
    point.max_steps = 2;
    for (const std::uint64_t trials : {10, 100, 9000}) expect_same(*engine, *cpu, point, 0, {0, trials});
    EXPECT_EQ(machine().waits.frees, 0U);
    EXPECT_EQ(machine().waits.spinning, 0U);
}

TEST_F(Batches, ObservingWaitsOnceForManySteps) {
    std::vector<std::uint64_t> at(200);
    std::iota(at.begin(), at.end(), 0);
    expect_same_observations(*engine_with(GpuKernel::packed), *cpu, point, 0, {0, 9}, at);
    EXPECT_LE(machine().waits.sleeping, at.size() / 20);
}

TEST_F(Batches, LargeStartsGoUpTogetherThoughTheyPassTheBuffer) {
    // An arena has 34 KB, and the whole range more than the buffer's 4 MiB. No trial has a step to do.
    const Point large = erratic_point(1, 4200, Density{1}, 0);
    machine().races = false;
    expect_same(*engine_with(GpuKernel::block), *cpu, large, 0, {0, 130});
    EXPECT_LE(machine().waits.sleeping, 6U);
}

TEST_F(Batches, TheCpuFinishesAStuckTrial) {
    const Point all_erratic = erratic_point(30, 5, Density{0.1}, 1, 300'000);
    const std::vector<TrialResult> results = results_of(*cpu, all_erratic, 0, {0, 3000});
    const auto stuck = static_cast<std::uint64_t>(std::ranges::find(results, Outcome::censored, &TrialResult::outcome) -
                                                  results.begin());
    ASSERT_LT(stuck, results.size());
    machine().cycles = 100;  // The stuck trial would need over 200 launches.
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        for (const Estimator estimator : {Estimator::plain, Estimator::controlled}) {
            machine().devices[0].launches = 0;
            expect_same(*engine_with(kernel), *cpu, all_erratic, 0, {stuck, stuck + 40}, estimator);
            EXPECT_LT(machine().devices[0].launches, 20U);
        }
    }
}

TEST_F(Batches, MayBeAsLargeAsMemoryAllows) {
    install_large_gpu();
    const SameRanges ranges(std::array{point}, 0, {0, max_trials});
    const KernelFit fit = ranges.fit({0, GpuKernel::packed, 8}).value();
    EXPECT_GT(MemoryShare(8).room_for(ranges.parts, fit).trials, 1U << 25);
}

TEST_F(Batches, AreCutWhereMemoryEnds) {
    machine().devices[0].memory_bytes = 100'000;
    Experiment experiment = fine_sweep(GpuKernel::packed, 150);
    experiment.points.resize(12);
    std::vector<std::vector<TrialResult>> results(experiment.points.size());
    std::vector<PointRange> ranges;
    ranges.reserve(results.size());
    for (const Point& one : experiment.points)
        ranges.push_back({&one, 0, {0, 150}, {nullptr, &results[ranges.size()]}});
    const std::vector<Tally> tallies = make_cuda_engines({0, GpuKernel::packed}).front()->run_together(ranges).value();
    for (std::size_t index = 0; index < ranges.size(); ++index) {
        EXPECT_TRUE(tallies[index] == cpu->run(experiment.points[index], 0, {0, 150}));
        EXPECT_EQ(results[index], results_of(*cpu, experiment.points[index], 0, {0, 150}));
    }
    EXPECT_GT(machine().devices[0].launches, 30U);
}

TEST_F(Batches, TheKernelIsChosenByShapeAndWorkWithNoLaunch) {
    install_large_gpu();
    const auto choice = [](int n, int k, std::uint64_t trials_on_gpu) {
        const SameRanges ranges(std::array{erratic_point(n, k, Density{0.1}, 0.02)}, 0, {0, trials_on_gpu / 8});
        return ranges.fit({0, GpuKernel::automatic, 8}).value().kernel;
    };
    EXPECT_EQ(choice(30, 5, 10'000'000), GpuKernel::packed);
    EXPECT_EQ(choice(60, 5, 10'000'000), GpuKernel::packed);
    EXPECT_EQ(choice(30, 5, 1000), GpuKernel::block) << "too few to fill the lanes";
    EXPECT_EQ(choice(200, 20, 10'000'000), GpuKernel::block) << "one warp's arenas fill a multiprocessor";
    EXPECT_EQ(choice(1000, 80, 10'000'000), GpuKernel::block) << "too large to pack";
    EXPECT_EQ(machine().devices[0].launches, 0U);
}

TEST_F(Batches, SamplesReachFromTheFirstTrialOverAllPointsToTheLast) {
    const std::vector points(6, point);
    for (const std::uint64_t trials : {1, 3, 17, 1000, 700'001}) {
        const SameRanges ranges(points, 0, {5, 5 + trials});
        const BatchLayout layout(ranges.parts, most_samples);
        const std::vector<Word>& samples = layout.samples();
        std::set<Word> parts;
        for (const Word sample : samples) {
            parts.insert(layout.part_at(sample));
            EXPECT_TRUE(layout.kept_arenas().include(sample));
        }
        EXPECT_EQ(std::ranges::adjacent_find(samples, std::greater_equal{}), samples.end());
        EXPECT_EQ(samples.front(), 0U);
        EXPECT_EQ(samples.back(), layout.size() - 1);
        EXPECT_EQ(parts.size(), points.size()) << trials;
    }
}

TEST_F(Batches, TheBenchmarksSweepGivesOneChecksumAndTheGpusBusyShare) {
    const Experiment sweep = fine_sweep(GpuKernel::packed, {});
    const auto rows_of = [](std::vector<Point> points, const Hardware& hardware, double seconds) {
        Json record = blank_record();
        Suite(hardware).add_sweep({"", "sweep", "", Estimator::plain, std::move(points)}, record, seconds);
        EXPECT_EQ(record["failures"], Json::array());
        return record["sweep"]["engines"].get<std::vector<Json>>();
    };
    const std::vector<Json> rows = rows_of({sweep.points.begin(), sweep.points.begin() + 20}, {.threads = 1}, 0.1);
    const auto on_gpu = std::ranges::find(rows, 1U, [](const Json& row) { return row["devices"].size(); });
    ASSERT_NE(on_gpu, rows.end());
    EXPECT_EQ((*on_gpu)["checksum"], rows[0]["checksum"]);
    EXPECT_NE(rows_of({point}, {.backend = Backend::cpu}, 0).at(0)["checksum"], rows[0]["checksum"]);
    EXPECT_THAT((*on_gpu)["gpu_busy"].get<double>(), testing::AllOf(testing::Gt(0), testing::Le(1)));
    EXPECT_TRUE(rows[0]["gpu_busy"].is_null());
}

}  // namespace
}  // namespace ringmarch::detail
