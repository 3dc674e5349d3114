#include "engines/cpu/cpu_engine.hpp"
#include "engines/cpu/lane_runner.hpp"
#include "engines/cpu/step/side_by_side.hpp"
#include "model/packing.hpp"

namespace ringmarch::detail {
namespace {

template <bool OneWord>
Snapshot run_to_end(const Plan& plan, std::uint64_t trial) {
    const TrialRange range{trial, trial + 1};
    std::vector<TrialResult> results;
    TallyBuilder tally(0, range, {.results = &results});
    LaneRunner<SideBySide<Word, OneWord>> runner(plan, range, tally);
    runner.run({});
    std::vector<Cells<Word>> words(plan.shape.words);
    if (results.front().steps == 0) {
        place_start(plan, moment_of(trial, 0), words.data());
    } else {
        const auto arena = runner.group().arena(0);
        for (int word = 0; word < plan.shape.words; ++word) words[word] = {arena[word].cw, arena[word].ccw};
    }
    return {unpack(plan.shape, words), results.front()};
}

}  // namespace

const VectorTarget scalar_target{"scalar", 1, loops_of<SideBySide, Word>, loops_of<SideBySide, Word>};

Snapshot fast_forward(const Plan& plan, std::uint64_t trial, std::uint64_t steps) {
    Plan cut = plan;
    cut.max_steps = std::min(plan.max_steps, steps);
    cut.controlled = false;
    return plan.shape.track_words == 1 ? run_to_end<true>(cut, trial) : run_to_end<false>(cut, trial);
}

}  // namespace ringmarch::detail
