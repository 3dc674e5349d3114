#include "device_platform.cuh"
// After the stand-in for CUDA's own names.
#include "block_kernel.cu"
#include "packed_kernel.cu"
// After the kernels, whose headers must be the device's.
#include "cuda/small_cases.hpp"
#include "model/prepared_point.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t shared_limit = 160 << 10;

void expect_observed_as_reference(const Point& point, Word index, std::uint64_t steps,
                                  const std::vector<Cells<Word>>& words, const TrialEvents& events) {
    Trial reference(point, 1, index);
    std::uint64_t conflicts = 0;
    std::uint64_t switches = 0;
    while (reference.steps() < steps) {
        const StepReport& report = reference.step();
        conflicts += report.conflicts.size();
        switches += report.switches.size();
    }
    EXPECT_EQ(unpack(shape_of(point.n, point.k), words).text(), reference.arena().text()) << describe(point);
    EXPECT_EQ(events.conflicts, conflicts) << describe(point);
    EXPECT_EQ(events.rational_switches + events.erratic_switches, switches) << describe(point);
}

/// Plays the driver, with a batch in the host's memory.
void expect_right(const Point& point, const Plan& plan, const KernelShape& shape) {
    constexpr Word size = 3;
    constexpr unsigned blocks = 2;
    constexpr Word clock_readings_a_launch = 3;
    const auto words = static_cast<std::size_t>(plan.shape.words);
    std::vector<Cells<Word>> arenas(size * words);
    std::vector<TrialState> states(size);
    for (Word trial = 0; trial < size; ++trial) states[trial] = start_trial(plan, trial, &arenas[trial * words]);
    std::vector<PackedResult> results(size);
    std::vector<Word> parked(blocks * shape.runners_per_block);
    std::vector<Word> workspaces(blocks * shape.global_workspace_words, 0xA5A5A5A5);
    std::vector<TrialControls> controls(plan.controlled ? size : 0);
    std::vector<TrialEvents> events(plan.observed ? size : 0);
    BatchCounters counters{};
    const Batch batch{0,
                      size,
                      true,
                      clock_readings_a_launch,
                      arenas.data(),
                      states.data(),
                      results.data(),
                      &counters,
                      parked.data(),
                      workspaces.data(),
                      controls.data(),
                      events.data()};
    for (std::uint64_t launch = 0; counters.ended < size; ++launch)
        ASSERT_TRUE(emulator::run_grid({blocks, shape.threads, shape.shared_bytes}, launch,
                                       [&] { shape.kernel(plan, batch); }));
    for (Word trial = 0; trial < size; ++trial) {
        const Cells<Word>* arena = &arenas[trial * words];
        if (plan.observed) {
            expect_observed_as_reference(point, trial, plan.max_steps, {arena, arena + words}, events[trial]);
        } else {
            expect_as_reference(point, 1, trial, unpack_result(results[trial]), {arena, arena + words});
        }
    }
}

TEST(Sanitized, SmallCases) {
    for (const Point& point : small_cases()) {
        const std::vector at{std::min<std::uint64_t>(point.max_steps, 40)};
        for (const RunControl& control : {RunControl{}, {.estimator = Estimator::controlled}, {.at = at}}) {
            const PreparedPoint prepared(point, 1, control.estimator, control.at);
            expect_right(point, prepared.plan(), block_kernel_shape(prepared.plan(), shared_limit));
            if (const std::optional<KernelShape> packed = packed_kernel_shape(prepared.plan(), shared_limit))
                expect_right(point, prepared.plan(), *packed);
        }
    }
}

}  // namespace
}  // namespace ringmarch::detail
