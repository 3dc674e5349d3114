#include "engines/cpu/cpu_engine.hpp"
#include "engines/cpu/lane_runner.hpp"
#include "model/packing.hpp"

namespace ringmarch::detail {
namespace {

template <bool OneWord>
Snapshot run_to_end(const Plan& plan, std::uint64_t trial) {
    const TrialRange range{trial, trial + 1};
    std::vector<TrialResult> results;
    TallyBuilder tally(0, range, {.results = &results});
    LaneRunner<Word, OneWord> runner(plan, range, tally);
    runner.run({});
    std::vector<Cells<Word>> words(plan.shape.words);
    if (results.front().steps == 0) {
        place_start(plan, moment_of(trial, 0), words.data());
    } else {
        std::ranges::transform(runner.arena(), words.begin(),
                               [](const Slot<Word>& slot) { return Cells<Word>{slot.cw, slot.ccw}; });
    }
    return {unpack(plan.shape, words), results.front()};
}

}  // namespace

const VectorTarget scalar_target{"scalar", 1, run_lanes<Word>, draw_only<Word>};

Snapshot fast_forward(const Plan& plan, std::uint64_t trial, std::uint64_t steps) {
    Plan cut = plan;
    cut.max_steps = std::min(plan.max_steps, steps);
    cut.controlled = false;
    return plan.shape.track_words == 1 ? run_to_end<true>(cut, trial) : run_to_end<false>(cut, trial);
}

}  // namespace ringmarch::detail
