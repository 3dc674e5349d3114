// What the benchmark runs.

#include "bench/bench.hpp"
#include "ringmarch/sweep.hpp"

namespace ringmarch::detail {
namespace {

Point at(int n, int k, double density, double q, double p) {
    Point point{n, k, Density{density}, q, p, 0, p > 0 ? Goal::global : Goal::local, 0};
    point.max_steps = step_limit(point);
    return point;
}

/// A swarm that turns round, with every variant on.
Point turning() {
    Point point{.start = Density{0.2},
                .p = 0.1,
                .until = Goal::counterclockwise,
                .start_clockwise = 1,
                .clockwise_wins = 0.49,
                .backing = 0.9,
                .reversal = 0.01,
                .sight = 8,
                .quorum = 0.6};
    point.max_steps = step_limit(point);
    return point;
}

}  // namespace

std::vector<BenchCase> bench_suite() {
    return {
        {"wide-q1", at(30, 30, 0.1, 1, 0), 4096, 256, 65536},
        {"wide-q0", at(30, 30, 0.1, 0, 0), 4096, 256, 65536},
        {"sparse-q1", at(30, 5, 0.1, 1, 0.02), 1024, 16, 16384},
        {"dense-q1", at(30, 5, 0.5, 1, 0.02), 1024, 32, 32768},
        {"sparse-q0", at(30, 5, 0.1, 0, 0.02), 1024, 128, 65536},
        {"dense-p0.5", at(30, 5, 0.5, 1, 0.5), 1024, 32, 32768},
        {"rare-erratic", at(30, 5, 0.1, 1, 1e-4), 128, 1, 8192, 512},
        {"n60", at(60, 5, 0.5, 1, 0), 1024, 32, 32768},
        {"long-ring", at(1000, 8, 0.1, 1, 0), 16, 1, 0, 192},
        {"large-erratic", at(200, 20, 0.1, 1, 0.1), 16, 1, 0, 128},
        {"variants", turning(), 1024, 32, 32768},
    };
}

std::vector<BenchSweep> bench_sweeps() {
    const Sweep even{.start = {Density{0.5}}, .p = parse_real_sweep("0.001:1:0.001")};
    const Sweep fine{.start = {Density{0.1}, Density{0.5}}, .q = {1, 0}, .p = parse_real_sweep("1e-4:1:log41")};
    return {{"sweep", "sweep", "sweep", Estimator::plain, points_of(even)},
            {"fine-p", "fine_p", "controlled fine-p sweep", Estimator::controlled, points_of(fine)}};
}

}  // namespace ringmarch::detail
