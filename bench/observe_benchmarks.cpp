// `observe` beside `run` at the paper's dense point, on one core. The two take turns, and `ratio` is that of their
// steps a second.

#include <benchmark/benchmark.h>

#include "ringmarch/ringmarch.hpp"
#include "system/processor.hpp"

namespace ringmarch {
namespace {

void observe_beside_run(benchmark::State& state, const char* steps) {
    constexpr TrialRange trials{0, 10'000};
    const Point point{.start = Density{0.5}, .p = 0.02, .until = Goal::global};
    const std::vector<std::uint64_t> at = parse_step_sweep(steps);
    const std::unique_ptr<Engine> engine = make_engine(Backend::cpu);
    const auto rate_with = [&](const RunControl& control) {
        const detail::Stopwatch clock;
        const StepCount done = engine->run(point, 0, trials, control).value_or(Tally{}).steps;
        return static_cast<double>(done) / clock.seconds();
    };
    while (state.KeepRunning()) {
        const double running = state.counters["run"] = rate_with({});
        const double observing = state.counters["observe"] = rate_with({.at = at});
        state.counters["ratio"] = observing / running;
    }
}

BENCHMARK_CAPTURE(observe_beside_run, 50_steps, "0:500:lin50")->Iterations(1)->Repetitions(15)->DisplayAggregatesOnly();
BENCHMARK_CAPTURE(observe_beside_run, every_step, "0:500")->Iterations(1)->Repetitions(15)->DisplayAggregatesOnly();

}  // namespace
}  // namespace ringmarch
