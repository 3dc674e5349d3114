// The host driver, on machines that only the emulator can stage.

#include "emulator/machine.hpp"
#include "engines/fleet.hpp"
#include "experiment/ledger.hpp"
#include "experiment/run_tasks.hpp"
#include "experiment/tasks.hpp"
#include "support/engines.hpp"
#include "support/flags.hpp"

namespace ringmarch::detail {
namespace {

using emulator::machine;
using testing::HasSubstr;

class Driver : public testing::Test {
  protected:
    void TearDown() override { machine() = {}; }

    static std::unique_ptr<Engine> engine_with(GpuKernel kernel) {
        return std::move(make_cuda_engines({0, kernel, 1}).front());
    }
    static Fleet fleet_of(Backend backend, std::vector<int> devices = {}, int rank = 0, int ranks = 1) {
        return make_fleet({{backend, 1, std::move(devices), GpuKernel::automatic, ""}, 2, rank, ranks});
    }

    Point point = erratic_point(12, 3, Density{0.3}, 0.1);
    std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
};

TEST_F(Driver, ASweepUsesEveryDeviceAndGivesTheCpuTallies) {
    machine().devices = {{}, {.multiprocessors = 1, .shared_bytes = 48 << 10}, {.multiprocessors = 3}};
    Experiment experiment{{point, erratic_point(40, 2, Locusts{6}, 0), erratic_point(5, 5, Density{0.5}, 0.5)}, 1500};
    experiment.seed = 9;
    std::vector<Record> records;
    const Fleet fleet = fleet_of(Backend::automatic);
    EXPECT_THAT(fleet.description, HasSubstr("cuda on GPU 0 (Emulated GPU), GPU 1"));
    run_tasks(tasks_of(experiment, enrol(experiment, records)), fleet, {});
    for (const Record& record : records) EXPECT_TRUE(record.tally == cpu->run(record.point, 9, {0, 1500}));
    for (const emulator::Device& device : machine().devices) EXPECT_GT(device.launches, 0U);
}

TEST_F(Driver, RanksOnANodeDivideItsGpus) {
    machine().devices.resize(4);
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 0, 2).devices, (std::vector{0, 2}));
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 1, 2).devices, (std::vector{1, 3}));
    EXPECT_EQ(fleet_of(Backend::cuda, {}, 5, 6).devices, std::vector{1});
    EXPECT_EQ(fleet_of(Backend::cuda, {3, 1}).devices, (std::vector{3, 1}));
    EXPECT_THAT(as_the_program_says([] { fleet_of(Backend::cuda, {4}); }), refuses_with("--devices 4"));
}

TEST_F(Driver, ResultsDoNotDependOnThreadOrderOrLaunchLength) {
    for (const int clock : {0, 1, 1'000'000}) {
        machine().shuffle_seed = static_cast<std::uint64_t>(clock);
        machine().devices[0].clock_kilohertz = clock;
        for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed, GpuKernel::automatic}) {
            expect_same(*engine_with(kernel), *cpu, erratic_point(40, 3, Density{0.1}, 0.1, 150), 1, {0, 40});
        }
    }
}

TEST_F(Driver, LaunchesAreBoundedInTime) {
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        const std::unique_ptr<Engine> engine = engine_with(kernel);
        const Point endless{3, 2, Layout{">>>/<<."}, 1, 1e-15, 0.5, Goal::global, 1000};
        engine->run(endless, 0, {0, 1});
        machine().devices[0].launches = 0;
        EXPECT_EQ(engine->run(endless, 0, {0, 1}).censored, 1U);
        EXPECT_GE(machine().devices[0].launches, 1000U / 27);
    }
}

TEST_F(Driver, BatchesFitTheFreeMemory) {
    machine().devices[0].memory_bytes = 20'000;
    expect_same(*engine_with(GpuKernel::packed), *cpu, point, 2, {0, 1000});
    EXPECT_EQ(machine().devices[0].used_bytes, 0U);
    EXPECT_THAT([] { engine_with(GpuKernel::block)->run(erratic_point(3000, 30, Density{0.1}, 0), 0, {0, 1}); },
                refuses_with<std::runtime_error>("GPU memory"));
}

TEST_F(Driver, EveryFailedCallIsReported) {
    const auto run = [&] { engine_with(GpuKernel::automatic)->run(erratic_point(4, 2, Density{0.5}, 0), 0, {0, 5}); };
    run();
    const std::uint64_t calls = machine().calls;
    ASSERT_GT(calls, 50U);
    for (std::uint64_t call = 1; call <= calls; ++call) {
        machine().calls = 0;
        machine().failing_call = call;
        EXPECT_THAT(run, refuses_with<std::runtime_error>("CUDA failed while")) << "call " << call;
    }
}

TEST_F(Driver, AGpuThatDisagreesWithTheCpuStopsTheRun) {
    machine().devices[0].flips_bits = true;
    EXPECT_THAT([&] { engine_with(GpuKernel::block)->run(point, 0, {0, 100}); },
                refuses_with<std::runtime_error>("disagree"));
}

TEST_F(Driver, EachReasonForNoGpuIsNamedWithItsCure) {
    const auto expect_reason = [](const std::string& reason) {
        EXPECT_THAT([] { fleet_of(Backend::cuda); }, refuses_with<std::runtime_error>(reason));
        const Fleet fallback = fleet_of(Backend::automatic);
        EXPECT_EQ(fallback.backend, Backend::cpu);
        EXPECT_THAT(fallback.description, HasSubstr(reason));
    };
    machine().devices[0].has_code = false;
    expect_reason("rebuild with -DCMAKE_CUDA_ARCHITECTURES=70");
    machine().devices.clear();
    expect_reason("check CUDA_VISIBLE_DEVICES");
    machine().driver = 11'040;
    expect_reason("supports CUDA 11.4");
    machine().driver = 0;
    expect_reason("no NVIDIA driver");
}

TEST_F(Driver, ThePackedKernelKeepsItsLanesLive) {
    machine().devices[0].clock_kilohertz = 20;
    const std::unique_ptr<Engine> engine = engine_with(GpuKernel::packed);
    const Point dense = erratic_point(30, 5, Density{0.5}, 0.02);
    engine->run(dense, 0, {0, 1});
    machine().ballots = {};
    engine->run(dense, 0, {0, 50 * engine->width(dense)});
    const double live = static_cast<double>(machine().ballots.yes) / static_cast<double>(machine().ballots.lanes);
    std::cout << "live lanes, the drain at the end included: " << 100 * live << "%\n";
    EXPECT_GE(live, 0.9);
}

TEST_F(Driver, MeasuresTheDrawRate) {
    machine().devices[0].multiprocessors = 1;
    EXPECT_GT(gpu_draw_rate(0, point), 0);
    EXPECT_EQ(machine().devices[0].launches, 2U);
}

}  // namespace
}  // namespace ringmarch::detail
