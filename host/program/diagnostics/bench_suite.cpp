#include "diagnostics/bench_suite.hpp"

namespace ringmarch::detail {
namespace {

Point at(int n, int k, double density, double q, double p) {
    Point point{n, k, Density{density}, q, p, 0, p > 0 ? Goal::global : Goal::local, 0};
    point.max_steps = step_limit(point);
    return point;
}

}  // namespace

std::vector<BenchCase> bench_suite() {
    return {
        {"wide-q1", at(30, 30, 0.1, 1, 0), 4096, 256},          {"wide-q0", at(30, 30, 0.1, 0, 0), 4096, 256},
        {"sparse-q1", at(30, 5, 0.1, 1, 0.02), 1024, 16},       {"dense-q1", at(30, 5, 0.5, 1, 0.02), 1024, 32},
        {"sparse-q0", at(30, 5, 0.1, 0, 0.02), 1024, 128},      {"dense-p0.5", at(30, 5, 0.5, 1, 0.5), 1024, 32},
        {"rare-erratic", at(30, 5, 0.1, 1, 1e-4), 128, 1, 512}, {"n60", at(60, 5, 0.5, 1, 0), 1024, 32},
        {"long-ring", at(1000, 8, 0.1, 1, 0), 16, 1, 192},      {"large-erratic", at(200, 20, 0.1, 1, 0.1), 16, 1, 128},
    };
}

}  // namespace ringmarch::detail
