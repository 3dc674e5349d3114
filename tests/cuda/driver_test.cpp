#include <random>

#include "batch_runner.hpp"
#include "cuda/kernel_checks.hpp"
#include "cuda/staged_node.hpp"
#include "ptxsim/runtime/call.hpp"
#include "support/flags.hpp"

namespace ringmarch::detail {
namespace {

using testing::HasSubstr;

class Driver : public StagedNode {};

TEST_F(Driver, ASweepUsesEveryDeviceAndGivesTheCpuTallies) {
    machine().devices = {{}, {.slot = 1, .block_shared = 48 << 10}, {.slot = 2, .multiprocessors = 3}};
    Experiment experiment{{point, erratic_point(40, 2, Locusts{6}, 0), erratic_point(5, 5, Density{0.5}, 0.5)}, 1500};
    std::string hardware;
    const Results results = run(experiment, {.on_opening = [&](const Opening& one) { hardware = one.hardware; }});
    EXPECT_THAT(hardware, HasSubstr("cuda on GPU 0 (ptxsim, not a real GPU), GPU 1"));
    experiment.hardware.backend = Backend::cpu;
    EXPECT_EQ(numbers_of(results), numbers_of(run(experiment)));
    for (const ptxsim::Device& device : machine().devices) EXPECT_GT(device.launches, 0U);
}

TEST_F(Driver, TwoDevicesGiveTheCpusControlsAndWideBins) {
    install_gpus(2);
    Experiment experiment{{point, erratic_point(12, 2, Locusts{6}, 0)}, 1500};
    experiment.estimator = Estimator::controlled;
    experiment.resolution = 0.1;
    const Results results = run(experiment);
    experiment.hardware.backend = Backend::cpu;
    EXPECT_EQ(numbers_of(results), numbers_of(run(experiment)));
    EXPECT_EQ(results.points.back().summary.estimator, Estimator::controlled);
}

/// A batch at its start, for tests that write its trials' counts themselves. They all add to tally 1, in two tiles.
struct StagedBatch {
    StagedBatch(const Point& point, Word size, const RunControl& control)
        : ranges({&point, 1}, 0, {0, size}, control),
          batch(start_batch({ranges.parts, 2}, ranges.fit({}).value(), arrays, stream).value()) {
        const std::array<Tile, 2> tiles{{{0, 70, 0, 1}, {70, size, 0, 1}}};
        stream.upload(arrays.tiles.data(), tiles.data(), batch.tile_count = tiles.size());
    }

    SameRanges ranges;
    BatchArrays arrays;
    Stream stream;
    Batch batch;
};

/// With rows of the largest sizes and both signs, and more of them than a block takes in one pass.
TEST_F(Driver, SumsTheWidestProductsExactly) {
    constexpr Word size = 1024 * 96 + 5;
    StagedBatch staged(point_from_layout("><"), size, {.estimator = Estimator::controlled});
    auto& [ranges, arrays, stream, batch] = staged;
    stream.upload(batch.results, std::vector(size, pack_result({Outcome::finished, true, 1})).data(), size);
    stream.upload(batch.arenas, std::vector(size, Cells<Word>{0b11, 0}).data(), size);
    std::mt19937_64 random(1);
    std::vector<TrialControls> controls(size);
    TallyBuilder expected(0, {}, {});
    for (TrialControls& one : controls) {
        std::array<std::int64_t, LocalColumn::end> row{1, 1, 1, -1};
        for (int column = LocalColumn::tracks; column < LocalColumn::end; ++column)
            row.at(column) = static_cast<std::int64_t>(random());
        one.start = {0, row[LocalColumn::pairs], row[LocalColumn::squared_pairs]};
        for (const auto& [term, column] :
             {std::pair{Term::tracks, LocalColumn::tracks}, {Term::staked, LocalColumn::staked}}) {
            one.term_sums.low.at(term) = static_cast<Word>(row.at(column));
            one.term_sums.high.at(term) = static_cast<Word>(row.at(column) >> word_bits);
        }
        expected.add_row(row);
    }
    stream.upload(batch.controls, controls.data(), size);
    arrays.control_summer.add_up(batch, 2, stream);
    stream.wait();
    EXPECT_TRUE(arrays.control_summer.sums_of(1, false) == std::move(expected).finish().controls);
}

TEST_F(Driver, SumsTheLargestCountsOfEventsExactly) {
    constexpr Word size = 200;
    const std::vector<std::uint64_t> at{1};
    StagedBatch staged(point, size, {.at = at});
    auto& [ranges, arrays, stream, batch] = staged;
    const BatchCounters all_there{size, size};
    stream.upload(batch.counters = arrays.counters.reserve(1), &all_there, 1);
    std::mt19937_64 random(1);
    std::vector<TrialEvents> events(size);
    PowerSums conflicts;
    PowerSums switches;
    for (TrialEvents& one : events) {
        conflicts.add(one.conflicts = random());
        switches.add(one.erratic_switches = ~0ULL);
    }
    stream.upload(batch.events, events.data(), size);
    ObservedSummer& summer = arrays.observed_summer;
    summer.clear(batch.shape, 2, 1, stream);
    summer.read(batch, 0, stream);
    summer.fetch(stream);
    stream.wait();
    std::vector<PowerSums> sums(curve_count(point.k));
    summer.add_to(sums.data(), 0, 1);
    EXPECT_TRUE(sums[curve_index(Observable::conflicts)] == conflicts);
    EXPECT_TRUE(sums[curve_index(Observable::erratic_switches)] == switches);
}

TEST_F(Driver, RanksThatSeeTheSameGpusDivideThem) {
    install_gpus(4);
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 0, 2).devices, (std::vector{0, 2}));
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 1, 2).devices, (std::vector{1, 3}));
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 5, 6).devices, std::vector{1});
    EXPECT_EQ(fleet_of(Backend::cuda, {3, 1}).devices, (std::vector{3, 1}));
    EXPECT_THAT(as_the_program_says([] { fleet_of(Backend::cuda, {4}); }), refuses_with("--devices 4"));
}

TEST_F(Driver, ARankKeepsTheGpusThatOnlyItSees) {
    install_gpus(2);
    FleetOptions options{{Backend::cuda}, 1, 1, 2};
    options.gpus_on_node = {{"GPU-a", "GPU-b"}, gpu_uuids({})};
    EXPECT_EQ(make_fleet(options).devices, (std::vector{0, 1}));
    EXPECT_THAT(gpu_uuids({.devices = {1}}), testing::ElementsAre("GPU-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe01"));
    EXPECT_THAT(gpu_uuids({.backend = Backend::cpu}), testing::IsEmpty());
}

TEST_F(Driver, TheMigSlicesOfACardAreDifferentGpus) {
    install_gpus(2);
    machine().sliced = true;
    EXPECT_THAT(gpu_uuids({}), testing::ElementsAre("MIG-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe80",
                                                    "MIG-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe81"));
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 0, 2).devices, std::vector{0});
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 1, 2).devices, std::vector{1});
    EXPECT_THAT(survey_gpus().gpus[1].label(), HasSubstr("fdfe81"));
}

TEST_F(Driver, SaysWhenAGpuRunsCompiledPtx) {
    EXPECT_THAT(fleet_of(Backend::cuda).description, testing::Not(HasSubstr("PTX")));
    machine().devices[0].reported_architecture = 90;
    EXPECT_THAT(
        fleet_of(Backend::cuda).description,
        testing::ContainsRegex("GPU 0 runs PTX for architecture 80 .* rebuild with -DCMAKE_CUDA_ARCHITECTURES=90"));
}

/// The interpreter finds a race or a deadlock even where the results are right, so these run on it beside any GPU.
TEST_F(Driver, SmallCasesHaveNoRace) {
    for (const Point& one : small_cases()) {
        for (const Estimator estimator : {Estimator::plain, Estimator::controlled}) {
            EXPECT_TRUE(expect_reference_trials({0, GpuKernel::block, 1}, one, 1, {0, 3}, estimator));
            expect_reference_trials({0, GpuKernel::packed, 1}, one, 1, {0, 3}, estimator);
        }
    }
}

TEST_F(Driver, LaunchesAreBoundedInTime) {
    machine().cycles = 3000;  // Some 12,000 instructions in a launch.
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        const std::unique_ptr<Engine> engine =
            std::move(make_cuda_engines({.kernel = kernel, .leaves_stragglers = false}).front());
        const Point endless{3, 2, Layout{">>>/<<."}, 1, 1e-15, 0.5, Goal::global, 2000};
        engine->run(endless, 0, {0, 1});
        machine().devices[0].launches = 0;
        EXPECT_EQ(engine->run(endless, 0, {0, 1}).censored, 1U);
        EXPECT_GE(machine().devices[0].launches, 2000U / 60);
    }
}

TEST_F(Driver, EachReasonForNoGpuIsNamedWithItsCure) {
    const auto expect_reason = [](const std::string& reason) {
        EXPECT_THAT([] { fleet_of(Backend::cuda); }, refuses_with<std::runtime_error>(reason));
        const Fleet fallback = fleet_of(Backend::automatic);
        EXPECT_EQ(fallback.backend, Backend::cpu);
        EXPECT_THAT(fallback.description, HasSubstr(reason));
    };
    ptxsim::Device& device = machine().devices[0];
    device.loading_error = cudaErrorNoKernelImageForDevice;
    expect_reason("rebuild with -DCMAKE_CUDA_ARCHITECTURES=80");
    device.reported_architecture = 70;
    expect_reason("rebuild with -DCMAKE_CUDA_ARCHITECTURES=70 and CUDA 12");
    device.reported_architecture = 61;
    expect_reason("needs 70 or later");
    device.loading_error = cudaErrorUnsupportedPtxVersion;
    expect_reason("cannot compile this program's PTX");
    device.loading_error = cudaErrorDevicesUnavailable;
    expect_reason("compute mode");
    machine().devices.clear();
    expect_reason("check CUDA_VISIBLE_DEVICES");
    machine().driver = 11'040;
    expect_reason("supports CUDA 11.4");
    machine().driver = 0;
    expect_reason("no NVIDIA driver");
}

TEST_F(Driver, ThePackedKernelKeepsItsLanesLive) {
    machine().blocks = 1;
    machine().races = false;
    const std::unique_ptr<Engine> engine = engine_with(GpuKernel::packed);
    const Point dense = erratic_point(30, 5, Density{0.5}, 0.02);
    engine->run(dense, 0, {0, 1});
    // Every live lane stores its random words in each step, and nothing else is stored at this point.
    const auto issued = [] {
        ptxsim::Counts all;
        for (const ptxsim::Kernel* kernel : ptxsim::runtime().registry.launched()) {
            for (const ptxsim::Instruction& in : kernel->code) {
                if (kernel->name.starts_with("packed_kernel") && in.kind == ptxsim::Kind::shared_store)
                    all += in.counts;
            }
        }
        return all;
    };
    const ptxsim::Counts before = issued();
    engine->run(dense, 0, {0, 50 * engine->width(dense)});
    const ptxsim::Counts after = issued();
    EXPECT_GE(static_cast<double>(after.lanes - before.lanes) / static_cast<double>(after.issues - before.issues),
              0.9 * warp_size);
}

TEST_F(Driver, MeasuresTheDrawRate) {
    EXPECT_GT(gpu_draw_rate(0, point), 0);
    EXPECT_EQ(machine().devices[0].launches, 2U);
}

}  // namespace
}  // namespace ringmarch::detail
