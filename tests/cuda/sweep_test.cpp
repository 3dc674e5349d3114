// Random sweeps through the scheduler, trial by trial against the CPU.

#include <random>

#include "cuda/staged_node.hpp"
#include "diagnostics/sample_points.hpp"
#include "experiment/parts.hpp"

namespace ringmarch::detail {
namespace {

enum class Hardship : std::uint8_t { none, parking, interruption, failure };
constexpr std::array hardship_names{"AsTheyAre", "ParkedOften", "InterruptedAndResumed", "WithAFailingGpu"};

/// Points of two shapes with all kinds of starts and goals, each with its own range of trials.
class RandomSweep {
  public:
    explicit RandomSweep(std::uint64_t seed) {
        constexpr std::array<std::pair<int, int>, 7> sizes{
            {{8, 2}, {30, 5}, {5, 9}, {40, 2}, {12, 1}, {70, 2}, {3, 34}}};
        std::mt19937_64 random(seed);
        const Estimator estimator = seed % 3 == 0 ? Estimator::controlled : Estimator::plain;
        for (const int count : {7, 2}) {
            const auto [n, k] = sizes.at(random() % sizes.size());
            for (const Point& point : sample_sweep(random(), n, k, count, 1500)) {
                records_.push_back({point, seed, {0, {}, 0.95, estimator}, 0, {}, {}});
                const std::uint64_t first = random() % 1000;
                ranges_.push_back({first, first + 1 + random() % (seed % 2 == 0 ? 90 : 9)});
            }
        }
    }

    /// Goes on from where the last call was cancelled.
    RunEnd run_on(const Fleet& fleet, const std::atomic<bool>* cancel = nullptr) {
        std::vector<Task> tasks;
        tasks.reserve(records_.size());
        for (Record& record : records_) tasks.push_back({&record, RangeSet(ranges_[tasks.size()])});
        const auto keep = [&](const ListedTrial& one) { trials_[{one.point, one.trial}] = one.result; };
        return run_tasks(std::move(tasks), fleet, {.hooks = {.on_trial = keep, .cancel = cancel}});
    }

    void expect_same_as(const RandomSweep& trusted) const {
        EXPECT_EQ(trials_, trusted.trials_);
        EXPECT_TRUE(records_ == trusted.records_);
    }

  private:
    std::vector<Record> records_;
    std::vector<TrialRange> ranges_;
    std::map<std::pair<std::size_t, std::uint64_t>, TrialResult> trials_;
};

class RandomSweeps : public StagedNode, public testing::WithParamInterface<Hardship> {
  protected:
    /// Without stragglers for the CPU, which would finish most trials that are parked so often.
    static Fleet gpus_for(std::uint64_t seed) {
        Fleet fleet;
        for (int device = 0; device < std::ssize(machine().devices); ++device) {
            std::ranges::move(make_cuda_engines({.device = device,
                                                 .kernel = seed % 2 == 0 ? GpuKernel::packed : GpuKernel::block,
                                                 .streams = device == 0 ? 2 : 1,
                                                 .leaves_stragglers = GetParam() != Hardship::parking,
                                                 .cpu_threads = 3}),
                              std::back_inserter(fleet.engines));
        }
        return fleet;
    }

    /// Returns whether the hardship came to pass.
    static bool run_with_hardship(RandomSweep& sweep, std::uint64_t seed) {
        machine() = ptxsim::described_machine();
        machine().races = false;
        if (GetParam() == Hardship::parking) machine().cycles = 20'000;
        if (GetParam() == Hardship::failure) {
            install_gpus(2);
            machine().devices[seed / 2 % 2].failing_launch = 1 + seed % 7;
            return sweep.run_on(gpus_for(seed)).failed_gpus.has_value();
        }
        bool interrupted = false;
        if (GetParam() == Hardship::interruption) {
            std::atomic<bool> cancel = false;
            // The pause lets the run notice before the last batch is done.
            machine().before_call = [&](const ptxsim::Device& device) {
                if (device.launches > seed % 16 && !cancel.exchange(true))
                    std::this_thread::sleep_for(std::chrono::milliseconds(40));
            };
            interrupted = !sweep.run_on(gpus_for(seed), &cancel).finished;
            machine().before_call = nullptr;
        }
        EXPECT_TRUE(sweep.run_on(gpus_for(seed)).finished);
        return interrupted || GetParam() != Hardship::interruption;
    }
};

TEST_P(RandomSweeps, EqualTheCpuTrialByTrial) {
    int with_hardship = 0;
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        SCOPED_TRACE(testing::Message() << "sweep " << seed);
        RandomSweep trusted(seed);
        trusted.run_on(fleet_of(Backend::cpu));
        RandomSweep sweep(seed);
        with_hardship += run_with_hardship(sweep, seed) ? 1 : 0;
        sweep.expect_same_as(trusted);
    }
    EXPECT_GE(with_hardship, 25);
}

INSTANTIATE_TEST_SUITE_P(Interpreted, RandomSweeps,
                         testing::Values(Hardship::none, Hardship::parking, Hardship::interruption, Hardship::failure),
                         [](const auto& one) { return hardship_names.at(one.index); });

}  // namespace
}  // namespace ringmarch::detail
