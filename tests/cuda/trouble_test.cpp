// Memory that other processes take, and GPUs that fail.

#include <cstring>
#include <future>

#include "bench/bench.hpp"
#include "cuda/staged_node.hpp"
#include "sums.hpp"
#include "support/thread_ranks.hpp"

namespace ringmarch::detail {
namespace {

class Trouble : public StagedNode {
  protected:
    static Experiment on(Backend backend, std::vector<int> devices = {}) {
        Experiment experiment = small_experiment(6000);
        experiment.hardware = {.backend = backend, .devices = std::move(devices), .kernel = GpuKernel::packed};
        return experiment;
    }

    static std::string failure_in(const Results& results) {
        const auto found = std::ranges::find(results.warnings, Warning::Kind::failed_gpu, &Warning::kind);
        return found == results.warnings.end() ? "" : found->message.text();
    }
};

TEST_F(Trouble, BatchesFitTheFreeMemory) {
    machine().devices[0].memory_bytes = 40'000;
    expect_same(*engine_with(GpuKernel::packed), *cpu, point, 2, {0, 1000});
    EXPECT_EQ(machine().devices[0].used_bytes, 0U);
    EXPECT_THAT([] { engine_with(GpuKernel::block)->run(erratic_point(3000, 30, Density{0.1}, 0), 0, {0, 1}); },
                refuses_with<std::runtime_error>("GPU memory"));
}

TEST_F(Trouble, MemoryTakenAtAnyMomentOnlyShrinksTheBatches) {
    point.max_steps = 20;
    engine_with(GpuKernel::automatic)->run(point, 2, {0, 600});
    const std::uint64_t calls = machine().calls;
    int shrunk = 0;
    for (std::uint64_t moment = 0; moment < calls; ++moment) {
        machine() = ptxsim::described_machine();
        bool ran_out = false;
        machine().before_call = [&](ptxsim::Device& device) {
            if (machine().calls == moment) device.foreign_bytes = device.memory_bytes - device.used_bytes - 20'000;
            ran_out = ran_out || device.refused_allocations > 0;
        };
        expect_same(*engine_with(GpuKernel::automatic), *cpu, point, 2, {0, 600});
        shrunk += ran_out ? 1 : 0;
    }
    EXPECT_GE(shrunk, 10);
}

TEST_F(Trouble, BatchesGrowAgainWhenMemoryComesFree) {
    ptxsim::Device& device = machine().devices[0];
    device.foreign_bytes = device.memory_bytes - 40'000;
    const std::unique_ptr<Engine> engine = engine_with(GpuKernel::packed);
    engine->run(point, 0, {0, 2000});
    const std::uint64_t cramped = std::exchange(device.launches, 0);
    device.foreign_bytes = 0;
    engine->run(point, 0, {0, 2000});
    EXPECT_LT(4 * device.launches, cramped);
}

TEST_F(Trouble, AGpuWithNoMemoryLeftFailsByName) {
    const std::unique_ptr<Engine> engine = engine_with(GpuKernel::packed);
    machine().devices[0].foreign_bytes = machine().devices[0].memory_bytes;
    EXPECT_THAT([&] { engine->run(point, 0, {0, 10}); },
                testing::AllOf(refuses_with<GpuFailure>("GPU 0 ("), refuses_with<GpuFailure>("GPU memory")));
}

TEST_F(Trouble, NoFailedCallGivesAWrongTally) {
    const Point small = erratic_point(6, 2, Density{0.5}, 0);
    const auto is_right = [&](std::uint64_t seed) {
        const std::unique_ptr<Engine> engine = engine_with(GpuKernel::automatic);
        // The second range finds the first one's leavings in memory.
        return engine->run(small, seed, {0, 9}) == cpu->run(small, seed, {0, 9}) &&
               engine->run(small, seed, {9, 18}) == cpu->run(small, seed, {9, 18});
    };
    is_right(0);  // Thrust asks some things only once.
    machine().calls = 0;
    is_right(0);
    const std::uint64_t calls = machine().calls;
    std::uint64_t reported = 0;
    for (std::uint64_t call = 0; call < calls; ++call) {
        machine().calls = 0;
        machine().failing_call = call;
        try {
            EXPECT_TRUE(is_right(call)) << "call " << call;
        } catch (const GpuFailure& failure) {
            EXPECT_THAT(failure.what(), testing::HasSubstr("CUDA failed while"));
            ++reported;
        }
    }
    // The others are Thrust's own, whose status it drops.
    EXPECT_GE(reported + 10, calls);
    EXPECT_GT(calls, 100U);
}

TEST_F(Trouble, OthersFinishTheTrialsOfAFailedGpu) {
    const std::string expected = numbers_of(run(on(Backend::cpu)));
    for (const std::uint64_t launch : {1, 3, 5, 9}) {
        install_gpus(3);
        machine().devices[1].failing_launch = launch;
        std::vector<std::string> told;
        std::map<std::size_t, std::uint64_t> listed;
        const Results results = run(
            on(Backend::cuda), {.on_trial = [&](const ListedTrial& one) { EXPECT_EQ(one.trial, listed[one.point]++); },
                                .on_warning = [&](const Warning& one) { told.push_back(one.message.text()); }});
        EXPECT_EQ(numbers_of(results), expected);
        EXPECT_THAT(listed, testing::Each(testing::Pair(testing::_, 6000)));
        EXPECT_THAT(failure_in(results),
                    testing::AllOf(testing::HasSubstr("GPU 1 (ptxsim, not a real GPU, at 00000000:A1"),
                                   testing::HasSubstr("ECC")));
        EXPECT_THAT(told, testing::ElementsAre(failure_in(results)));
    }
}

TEST_F(Trouble, TheRunFailsWithItsLastGpu) {
    install_gpus(2);
    for (ptxsim::Device& device : machine().devices) device.failing_launch = 4;
    EXPECT_THAT([] { run(on(Backend::cuda)); }, refuses_with<Error>("ECC"));
}

TEST_F(Trouble, WithoutAnyGpuLeftAnAutomaticRunFinishesOnTheCpu) {
    install_gpus(2);
    machine().sticky = true;
    machine().devices[1].failing_launch = 9;
    const std::string expected = numbers_of(run(on(Backend::cpu)));
    const Results results = run(on(Backend::automatic));
    EXPECT_EQ(numbers_of(results), expected);
    EXPECT_THAT(failure_in(results), testing::ContainsRegex("illegal memory access.*the CPU takes over"));
    const Results later = run(on(Backend::automatic));
    EXPECT_EQ(numbers_of(later), expected);
    EXPECT_EQ(later.backend, "cpu");
}

TEST_F(Trouble, SoDoRanksThatLoseTheirs) {
    install_gpus(2);
    machine().sticky = true;
    machine().devices[0].failing_launch = 20;
    Post post;
    const std::array followers{1, 2};
    std::vector<std::future<void>> following;
    following.reserve(followers.size());
    for (const int rank : followers) {
        following.push_back(std::async(std::launch::async, [&post, rank] {
            ThreadRank own(post, rank);
            follow(own, on(Backend::automatic));
        }));
    }
    ThreadRank leader(post, 0);
    const Results results = lead(leader, on(Backend::automatic));
    EXPECT_EQ(numbers_of(results), numbers_of(run(on(Backend::cpu))));
    EXPECT_THAT(failure_in(results), testing::HasSubstr("the CPU takes over"));
}

TEST_F(Trouble, AGpuThatFailedBeforeTheRunIsLeftOut) {
    install_gpus(2);
    machine().devices[0].failing_launch = 0;
    const Fleet fleet = fleet_of(Backend::cuda);
    EXPECT_EQ(fleet.devices, std::vector{1});
    EXPECT_THAT(fleet.description, testing::ContainsRegex("GPU 0 .* cannot be used: .*ECC"));
}

TEST_F(Trouble, OtherRanksFinishForARankWhoseGpuFailed) {
    const std::string expected = numbers_of(run(on(Backend::cpu)));
    for (const int failing : {0, 2}) {
        install_gpus(3);
        machine().devices[failing].failing_launch = 3;
        Post post;
        std::vector<std::future<void>> followers;
        for (const int rank : {1, 2}) {
            followers.push_back(std::async(std::launch::async, [&post, rank, failing] {
                // A leader that is out of GPUs must wait for ranks that have yet to greet it.
                if (failing == 0) std::this_thread::sleep_for(std::chrono::milliseconds(500));
                ThreadRank own(post, rank);
                follow(own, on(Backend::cuda, {rank}));
            }));
        }
        ThreadRank leader(post, 0);
        const Results results = lead(leader, on(Backend::cuda, {0}));
        EXPECT_EQ(numbers_of(results), expected);
        EXPECT_THAT(failure_in(results), testing::StartsWith(failing == 0 ? "GPU 0 (" : "rank 2: GPU 2 ("));
    }
}

TEST_F(Trouble, ASustainedRunNamesTheGpusThatGoWrongInIt) {
    install_gpus(3);
    machine().devices[2].failing_launch = 1;
    // The last of the sorted results is no sample's, so the comparison with the CPU misses it.
    machine().after_copy = [](const ptxsim::Device& device, bool downloads, std::span<std::byte> copy) {
        PackedResult last = 0;
        if (device.slot != 1 || !downloads || copy.size() < 20 * sizeof last) return;
        std::memcpy(&last, copy.last(sizeof last).data(), sizeof last);
        if (last >> Reducer::result_bits != 0) copy.last(sizeof last).front() ^= std::byte{8};
    };
    const std::atomic<bool> cancel = false;
    SensorLog sensors({});
    Json record = blank_record();
    record["sustained"] = run_sustained({{"small", point, 0, 0}, 3, cancel, [](std::string_view) {}},
                                        on(Backend::cuda).hardware, sensors);
    judge(record, {});
    EXPECT_THAT(record["failures"].get<std::vector<std::string>>(),
                testing::ElementsAre(testing::ContainsRegex("GPU 1 .* gave other results than at first"),
                                     testing::ContainsRegex("GPU 2 .* failed in the sustained run")));
}

TEST_F(Trouble, AGpuThatDisagreesWithTheCpuStopsTheRunOfAll) {
    install_gpus(2);
    machine().devices[1].flipping_launch = 0;
    EXPECT_THAT([] { run(on(Backend::cuda)); },
                testing::AllOf(refuses_with<Error>("GPU 1 ("), refuses_with<Error>("disagree")));
}

TEST_F(Trouble, SoDoesOneWhoseLaterTrialsGetAnotherPointsPlan) {
    machine().after_copy = [](const ptxsim::Device& /*device*/, bool downloads, std::span<std::byte> copy) {
        if (downloads || copy.size() % sizeof(Part) != 0 || copy.size() < 2 * sizeof(Part)) return;
        std::memcpy(copy.last(sizeof(Part)).data(), copy.data(), sizeof(Plan));
    };
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed}) {
        const Experiment sweep{.points = points_of({.n = {7}, .k = {3}, .p = parse_real_sweep("0.2:0.4:lin32")}),
                               .trials = kernel == GpuKernel::block ? 2 : 50,
                               .hardware = {.kernel = kernel}};
        EXPECT_THAT([&] { run(sweep); }, refuses_with<Error>("disagree"));
    }
}

TEST_F(Trouble, SoDoesOneThatDisagreesOnTheObservables) {
    machine().devices[0].flipping_launch = 0;
    Experiment experiment = on(Backend::cuda);
    experiment.at = {0, 5};
    EXPECT_THAT([&] { observe(experiment); }, refuses_with<Error>("disagree on the observables"));
}

}  // namespace
}  // namespace ringmarch::detail
