// The phases of a step on the CPU, one by one. Rates count one word of one trial as an item.
// Read each against `draws` of the same run, which is the floor that Philox sets.

#include <benchmark/benchmark.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <vector>

#include "ringmarch/outcome.hpp"
#include "ringmarch/point.hpp"

HWY_BEFORE_NAMESPACE();
#include "engines/cpu/lanes.hpp"
#include "engines/cpu/vector_philox.hpp"
#include "model/prepared_point.hpp"
#include "ringmarch/rules/lane_march.hpp"
#include "ringmarch/rules/lane_switch.hpp"
#include "ringmarch/stream/start.hpp"

namespace ringmarch::detail {
namespace {

using W = HWY_NAMESPACE::VectorWord;

enum class Phase : std::uint8_t { draws, start, march, switches, census };

/// No phase branches on the locusts, so running one again and again on its own output costs what it does in a trial.
template <Phase Timed, bool OneWord>
void time_phase(benchmark::State& state) {
    const PreparedPoint prepared({OneWord ? 30 : 1000, 5, Density{0.1}, 1, 0.02, 0, Goal::global}, 0);
    const Plan& plan = prepared.plan();
    const Ring<OneWord> ring{plan.shape};
    std::vector<Cells<W>> start(plan.shape.words);
    std::vector<Slot<W>> arena(plan.shape.words);
    std::vector<TrackScratch<W>> scratch(plan.shape.track_words);
    std::vector<W> words(std::size_t{4} * plan.step_words.calls);
    StepDraws<W> draws{plan, {}, words.data()};
    for (int index = 0; index < lane_count<W>; ++index) set_moment(draws.moment, index, index, 0);
    place_start(plan, draws.moment, start.data());
    for (std::size_t word = 0; word < start.size(); ++word) {
        arena[word].cw = start[word].cw;
        arena[word].ccw = start[word].ccw;
    }
    draws.fill_all();
    march_arena(ring, draws, arena.data(), scratch.data());

    while (state.KeepRunning()) {
        if constexpr (Timed == Phase::draws) draws.fill_all();
        if constexpr (Timed == Phase::start) words[0] = place_start(plan, draws.moment, start.data());
        if constexpr (Timed == Phase::march) march_arena(ring, draws, arena.data(), scratch.data());
        if constexpr (Timed == Phase::switches) switch_arena(ring, draws, arena.data());
        if constexpr (Timed == Phase::census) words[0] = take_census(ring, arena.data()).mixed;
        tick(draws.moment);
        benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations() * plan.shape.words * lane_count<W>);
}

}  // namespace
}  // namespace ringmarch::detail
HWY_AFTER_NAMESPACE();

namespace ringmarch::detail {

BENCHMARK(time_phase<Phase::draws, true>)->Name("short/draws");
BENCHMARK(time_phase<Phase::start, true>)->Name("short/start");
BENCHMARK(time_phase<Phase::march, true>)->Name("short/march_and_look");
BENCHMARK(time_phase<Phase::switches, true>)->Name("short/switch_tracks");
BENCHMARK(time_phase<Phase::census, true>)->Name("short/census");
BENCHMARK(time_phase<Phase::draws, false>)->Name("long/draws");
BENCHMARK(time_phase<Phase::start, false>)->Name("long/start");
BENCHMARK(time_phase<Phase::march, false>)->Name("long/march_and_look");
BENCHMARK(time_phase<Phase::switches, false>)->Name("long/switch_tracks");
BENCHMARK(time_phase<Phase::census, false>)->Name("long/census");

}  // namespace ringmarch::detail
