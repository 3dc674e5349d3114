// The mean time to consensus along a sweep of p, each to within 2%. Results are kept in the folder sweep-results,
// so a second run, from here or with `ringmarch run --out`, does only what is missing.

#include <iostream>
#include <ringmarch/ringmarch.hpp>

int main() try {
    const ringmarch::Sweep sweep{.n = {20}, .k = {3}, .start = {ringmarch::Density{0.3}}, .p = {0.02, 0.1, 0.5}};
    const ringmarch::Results results =
        ringmarch::run({.points = ringmarch::points_of(sweep), .precision = 0.02, .seed = 1, .out = "sweep-results"});

    for (const ringmarch::PointResult& one : results.points) {
        if (!one.summary.mean || !one.summary.se) continue;
        std::cout << "p = " << one.point.p << ": mean " << *one.summary.mean << " (se " << *one.summary.se << ") over "
                  << one.tally.finished << " finished trials\n";
    }
    for (const ringmarch::Warning& warning : results.warnings) std::cerr << warning.message.text() << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
