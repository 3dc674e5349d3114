#include "device_platform.cuh"
// After the stand-in for CUDA's own names.
#include "block_kernel.cu"
#include "packed_kernel.cu"
// After the kernels, whose headers must be the device's.
#include <deque>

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

/// Plays the driver, with a batch in the host's memory. Each point has three trials.
void expect_right(std::span<const Point> points, Plans plans, const KernelShape& shape, std::uint64_t stop) {
    constexpr Word trials = 3;
    constexpr unsigned blocks = 2;
    const auto size = static_cast<Word>(trials * points.size());
    const auto words = static_cast<std::size_t>(plans.front()->shape.words);
    std::vector<Part> parts;
    for (const Plan* plan : plans) parts.push_back({*plan, 0 - trials * parts.size()});
    std::vector<Cells<Word>> arenas(size * words);
    std::vector<TrialState> states(size);
    for (Word trial = 0; trial < size; ++trial)
        states[trial] = start_trial(*plans[trial / trials], trial / trials, trial % trials, &arenas[trial * words]);
    std::vector<PackedResult> results(size);
    std::vector<Word> parked(blocks * shape.runners_per_block);
    std::vector<Word> claims(parked.size() / warp_size);
    std::vector<Word> workspaces(blocks * shape.workspace_words(), 0xA5A5A5A5);
    std::vector<TrialControls> controls(plans.front()->controlled ? size : 0);
    std::vector<TrialEvents> events(plans.front()->observed ? size : 0);
    BatchCounters counters{};
    Batch batch{};
    batch.shape = plans.front()->shape;
    batch.size = size;
    batch.launch_cycles = 3;  // Readings of the clock.
    batch.claim_size = warp_size;
    batch.runner = shape.runner;
    batch.parts = parts.data();
    batch.arenas = arenas.data();
    batch.states = states.data();
    batch.results = results.data();
    batch.counters = &counters;
    batch.parked = parked.data();
    batch.claims = claims.data();
    batch.workspaces = workspaces.data();
    batch.controls = controls.data();
    batch.events = events.data();
    batch.stop = stop;
    for (std::uint64_t launch = 0; counters.ended < size; ++launch)
        ASSERT_TRUE(
            emulator::run_grid({blocks, shape.threads, shape.shared_bytes}, launch, [&] { shape.kernel(batch); }));
    for (Word trial = 0; trial < size; ++trial) {
        const Point& point = points[trial / trials];
        const std::vector arena(&arenas[trial * words], &arenas[trial * words] + words);
        if (plans.front()->observed) {
            expect_observed_as_reference(point, trial % trials, stop, arena, events[trial]);
        } else {
            expect_as_reference(point, 1, trial % trials, unpack_result(results[trial]), arena);
        }
    }
}

void expect_right_as_one_batch(std::span<const Point> points) {
    const std::vector at{std::min<std::uint64_t>(points.front().max_steps, 40)};
    for (const RunControl& control : {RunControl{}, {.estimator = Estimator::controlled}, {.at = at}}) {
        std::deque<PreparedPoint> prepared;
        std::vector<const Plan*> plans;
        for (const Point& point : points)
            plans.push_back(&prepared.emplace_back(point, 1, control.estimator, control.at).plan());
        expect_right(points, plans, block_kernel_shape(plans, shared_limit), at.back());
        if (const std::optional<KernelShape> packed = packed_kernel_shape(plans, shared_limit))
            expect_right(points, plans, *packed, at.back());
    }
}

TEST(Sanitized, SmallCases) {
    const std::vector<Point> points = small_cases();
    for (auto first = points.begin(); first != points.end();) {
        const auto end = std::find_if(first, points.end(),
                                      [&](const Point& other) { return other.n != first->n || other.k != first->k; });
        expect_right_as_one_batch({first, end});
        first = end;
    }
}

}  // namespace
}  // namespace ringmarch::detail
