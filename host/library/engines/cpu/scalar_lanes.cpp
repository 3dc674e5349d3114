#include "engines/cpu/cpu_engine.hpp"
#include "engines/cpu/loops.hpp"
#include "model/arena.hpp"

namespace ringmarch::detail {

const VectorTarget scalar_target{"scalar", 1, loops_of<SideBySide, Word>, loops_of<SideBySide, Word>};

std::optional<LoneTrial> run_alone(const Plan& plan, std::uint64_t seed, std::uint64_t trial, RunControl control) {
    const TrialRange range{trial, trial + 1};
    std::vector<TrialResult> results;
    control.results = &results;
    TallyBuilder tally(seed, range, control, plan.shape.tracks);
    std::vector<Cells<Word>> arena(plan.shape.words);
    const Loops& loops = loops_for(*supported_targets().front(), plan.shape, 1);
    if (!loops.run(plan, range, control, tally, 0, arena.data())) return std::nullopt;
    if (!plan.observed && results.front().steps == 0) place_start(plan, moment_of(trial, 0), arena.data());
    return LoneTrial{std::move(tally).finish(), results.front(), std::move(arena)};
}

Snapshot fast_forward(const Plan& plan, std::uint64_t trial, std::uint64_t steps) {
    Plan cut = plan;
    cut.max_steps = std::min(plan.max_steps, steps);
    cut.controlled = false;
    const LoneTrial end = run_alone(cut, 0, trial, {}).value();
    return {unpack(plan.shape, end.arena), end.result};
}

}  // namespace ringmarch::detail
