// The phases of a step on the CPU, one by one. Rates count one word of one trial as an item.
// Read each against `draws` of the same run, which is the floor that Philox sets.

#include <benchmark/benchmark.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "engines/cpu/step/planes.hpp"
#include "engines/cpu/words/target_code.hpp"
#include "ringmarch/outcome.hpp"
#include "ringmarch/point.hpp"

RINGMARCH_BEGIN_TARGET_CODE();
#include "engines/cpu/step/side_by_side.hpp"
#include "engines/cpu/step/step.hpp"
#include "engines/cpu/words/vector_draws.hpp"
#include "engines/cpu/words/vector_word.hpp"
#include "model/prepared_point.hpp"
#include "stream/start.hpp"

namespace ringmarch::detail {
namespace {

enum class Phase : std::uint8_t { draws, start, march, switches, census };

/// Each phase runs again and again on its own output, from step 300 of the trials on.
template <Phase Timed, bool OneWord>
void time_phase(benchmark::State& state) {
    using Vector = RINGMARCH_VECTORS::VectorWord;
    using Group = SideBySide<Vector, OneWord>;
    using W = typename Group::Lanes;
    const PreparedPoint prepared({OneWord ? 30 : 1000, 5, Density{0.1}, 1, 0.02, 0, Goal::global}, 0);
    const Plan& plan = prepared.plan();
    const Group group(plan);
    Stepper stepper(group);
    Moment<W> moment{};
    for (int index = 0; index < Group::trials; ++index) set_fields(moment, index, moment_of(index, 0));
    // As in the engine, starts are drawn for at most two vectors at a time.
    using TwoVectors = Doubled<Vector>;
    using Drawn = std::conditional_t<(lane_count<W> < lane_count<TwoVectors>), W, TwoVectors>;
    std::vector<Cells<Drawn>> start(plan.shape.words);
    const auto place_starts = [&]() RINGMARCH_LAMBDA {
        for (int first = 0; first < Group::trials; first += lane_count<Drawn>) {
            const Moment<Drawn> part{part_of<Drawn>(moment.trial_low, first), Drawn(0), Drawn(0)};
            place_start(plan, part, start.data());
            for (Elements<Drawn> site{first}; const Cells<Drawn>& cells : start) {
                site.write(group.planes(), cells);
                site.at += Group::trials;
            }
        }
    };
    place_starts();
    for (int step = 0; step < 300; ++step, tick(moment)) {
        stepper.draw(moment);
        stepper.march(moment);
        stepper.switch_tracks(moment, all_lanes<W>);
    }

    while (state.KeepRunning()) {
        if constexpr (Timed == Phase::draws) stepper.draw(moment);
        if constexpr (Timed == Phase::start) place_starts();
        if constexpr (Timed == Phase::march) stepper.march(moment);
        if constexpr (Timed == Phase::switches) stepper.switch_tracks(moment, all_lanes<W>);
        for (int first = 0; Timed == Phase::census && first < Group::trials; first += lane_count<Vector>)
            store(group.census({plan.shape}, first).mixed, group.planes().spare + first);
        tick(moment);
        benchmark::ClobberMemory();
    }
    state.SetItemsProcessed(state.iterations() * group.elements());
}

}  // namespace
}  // namespace ringmarch::detail
RINGMARCH_END_TARGET_CODE();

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
