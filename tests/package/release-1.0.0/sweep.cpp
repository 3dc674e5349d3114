// The mean time to global consensus at three values of p, and the last arena of the slowest trial.

#include <iostream>
#include <ringmarch/ringmarch.hpp>

int main() try {
    constexpr std::uint64_t seed = 1;
    const auto engine = ringmarch::make_engine();
    for (const double p : {0.02, 0.1, 0.5}) {
        const ringmarch::Point point{
            .n = 20, .k = 3, .start = ringmarch::Density{0.3}, .p = p, .until = ringmarch::Goal::global};

        // Ranges can run anywhere, in any order: their tallies add exactly.
        ringmarch::Tally tally = engine->run(point, seed, {0, 5000});
        tally += engine->run(point, seed, {5000, 10'000});
        const ringmarch::Summary summary = ringmarch::summarise(tally);
        if (!summary.mean || !summary.se || !tally.longest) continue;

        ringmarch::Trial slowest(point, seed, tally.longest->trial);
        while (!slowest.result()) slowest.step();
        std::cout << "p = " << p << ": mean " << *summary.mean << " (se " << *summary.se << ") over " << tally.finished
                  << " finished trials; the slowest ends after " << slowest.steps() << " steps as "
                  << slowest.arena().text() << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
