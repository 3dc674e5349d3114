#include "vetting.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/cpu/cpu_engine.hpp"
#include "model/packing.hpp"
#include "ringmarch/error.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {
namespace {

/// The plan, stopped after about `steps` steps that are not jumped over.
Plan cut_short(Plan plan, std::uint64_t steps) {
    // A gap has about five bits fewer than the law; a few real steps follow each.
    const int stretch = plan.jumps ? std::clamp(plan.gaps.bits - 14, 0, 26) : 0;
    plan.max_steps = std::min(plan.max_steps, steps << stretch);
    return plan;
}

[[noreturn]] void distrust(const std::string& gpu, const std::string& subject, const Shape& shape) {
    throw Error(Message{fmt::format("{} and the CPU disagree on {} of a {} x {} arena, so this GPU's results cannot be "
                                    "trusted; run `ringmarch selftest`, and use ",
                                    gpu, subject, shape.length, shape.tracks),
                        Mention{"backend", "cpu"}, " meanwhile"});
}

/// At the first step asked for, if `cut` reaches it, and at the last of `cut`.
void compare_observations(BatchRunner& runner, const Plan& cut, const KernelFit& fit, TrialRange range,
                          const RunControl& control, const std::string& gpu) {
    std::vector<std::uint64_t> at{cut.max_steps};
    if (control.at.front() < cut.max_steps) at.insert(at.begin(), control.at.front());
    const RunControl briefly{.cancel = control.cancel, .at = at};
    const std::optional<std::vector<PowerSums>> sums = runner.observe(cut, fit, range, briefly);
    TallyBuilder expected(0, range, briefly, cut.shape.tracks);
    if (sums && loops_for(scalar_target, cut.shape, range.size()).run(cut, range, briefly, expected, 0) &&
        std::move(expected).finish().observed.sums != *sums)
        distrust(gpu, "the observables", cut.shape);
}

}  // namespace

void compare_with_cpu(BatchRunner& runner, const Plan& plan, const KernelFit& fit, TrialRange range,
                      const RunControl& control, const std::string& gpu) {
    constexpr std::uint64_t most_trials = 4;
    constexpr int most_word_steps = 1 << 15;
    const Plan cut = cut_short(plan, static_cast<std::uint64_t>(std::max(2, most_word_steps / plan.shape.words)));
    range.end = range.begin + std::min({range.size(), most_trials, std::uint64_t{runner.capacity(plan, fit)}});
    if (plan.observed) {
        compare_observations(runner, cut, fit, range, control, gpu);
        return;
    }
    const std::optional<Batch> batch = runner.run(cut, fit, range, control, true);
    if (!batch) return;
    const std::vector<TrialResult> results = runner.results_of(*batch);
    for (Word trial = 0; trial < batch->size && !control.cancelled(); ++trial) {
        const Snapshot expected = fast_forward(cut, range.begin + trial, cut.max_steps);
        if (results[trial] != expected.result ||
            unpack(cut.shape, runner.final_arena(cut, *batch, trial)) != expected.arena) {
            distrust(gpu, fmt::format("trial {}", range.begin + trial), plan.shape);
        }
    }
    if (!plan.controlled) return;
    TallyBuilder expected(0, range, {});
    if (loops_for(scalar_target, cut.shape, range.size()).run(cut, range, control, expected, 0) &&
        std::move(expected).finish().controls != runner.controls_of(cut, *batch)) {
        distrust(gpu, "the controls", plan.shape);
    }
}

double time_kernel(BatchRunner& runner, const Plan& plan, const KernelFit& fit, std::uint64_t trials,
                   const RunControl& control) {
    constexpr std::uint64_t timed_steps = 48;
    const Plan cut = cut_short(plan, timed_steps);
    const TrialRange range{0, std::min<std::uint64_t>(trials, runner.capacity(plan, fit))};
    // The first run pays for loading the kernel and growing the arrays.
    runner.run(cut, fit, range, control);
    const Stopwatch clock;
    runner.run(cut, fit, range, control);
    return clock.seconds() / static_cast<double>(range.size());
}

}  // namespace ringmarch::detail
