// Holds what is known of a point beforehand to the exact chains of small arenas, at and near every extreme.

#include <gtest/gtest.h>

#include <random>

#include "model/traits.hpp"
#include "support/markov_chain.hpp"

namespace ringmarch::detail {
namespace {

using State = MarkovChain::State;

Point extreme_point(std::mt19937& random, int most_cells) {
    const auto pick = [&](std::initializer_list<double> values) { return values.begin()[random() % values.size()]; };
    const double near = pick({1e-2, 1e-4});
    Point point;
    do {
        point.n = static_cast<int>(pick({1, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 6, 7, 8}));
        point.k = static_cast<int>(pick({1, 2, 2, 2, 2, 2, 3, 3, 4}));
    } while (point.n * point.k > most_cells);
    const Locusts locusts{1 + static_cast<int>(random() % static_cast<unsigned>(point.n * point.k))};
    point.start = random() % 5 == 0 ? Start{Density{pick({0.01, 0.5, 0.99})}} : Start{locusts};
    point.q = pick({0, near, 0.5, 1 - near, 1, 1});
    point.p = pick({0, near, near, 0.3, 0.3, 1 - near, 1});
    point.r = pick({0, 0, 0, near, 0.3, 1 - near});
    point.until = static_cast<Goal>(pick({0, 1, 1, 1, 1, 2, 3}));
    point.start_clockwise = pick({0.5, 0.5, 0.5, 0.5, 0, near, 1 - near, 1});
    point.clockwise_wins = pick({0.5, 0.5, 0.5, 0.5, 0.5, 0, near, 0.3, 1 - near, 1});
    point.backing = pick({0, 0, 0, 0, 0.5, 1 - near, 1, 1});
    point.reversal = pick({0, 0, 0, 0, 0, 0, 0, near, 0.3, 1 - near});
    point.sight = pick({unlimited_sight, unlimited_sight, unlimited_sight, 1, 2});
    if (point.until != Goal::local) point.quorum = pick({1, 1, 1, 0.51, 0.7});
    return point;
}

double wait_of(const State& state) { return state.time / state.finishes; }

/// The states that a trial can finish from, the quickest first.
std::vector<State> by_wait(const MarkovChain& chain) {
    std::vector<State> states = chain.states();
    std::erase_if(states, [](const State& state) { return state.ending || state.finishes == 0; });
    std::ranges::sort(states, {}, wait_of);
    return states;
}

/// A run that has not met the slower states sees only the time spent in the others. What it misses must be within the
/// allowance, or not much longer than what it sees, or too common to miss, or too little to matter.
void expect_traps_allowed_for(const Point& point, const MarkovChain& chain) {
    double finishers = 0;
    for (const State& state : chain.states()) finishers += state.weight * state.finishes;
    double seen = 0;
    for (const State& state : by_wait(chain)) {
        const double unseen = chain.mean() - seen;
        // No run gives a mean of 10^12.
        if (unseen < 1e-3 * chain.mean() || seen > 1e12) return;
        const double allowed = std::max(longest_wait(point, seen).steps, 1.0);
        const bool is_common = unseen / wait_of(state) > 1e-3;
        ASSERT_TRUE(wait_of(state) <= 4 * allowed + 30 * seen || is_common)
            << state.layout << " waits " << wait_of(state) << ", against " << allowed << "; a run sees " << seen
            << " of " << chain.mean();
        seen += state.visits * state.finishes / finishers;
    }
}

void check(const Point& point) {
    SCOPED_TRACE(describe(point) + ", until " + std::string(name_of(point.until)));
    const MarkovChain chain(point);
    double starts = 0;
    double never = 0;
    for (const State& state : chain.states()) {
        starts += state.weight;
        if (state.ending == Outcome::never) never += state.visits;
        ASSERT_TRUE(!state.is_dead_end || can_get_stuck(point)) << state.layout;
        // A pilot only raises the limit, and goes by the trials that it meets and by the longest known wait.
        if (state.finishes == 0 || needs_pilot(point)) continue;
        ASSERT_LE(30 * wait_of(state), static_cast<double>(step_limit(point))) << state.layout;
    }
    ASSERT_TRUE(never < 1e-11 * starts || can_end_never(point));
    if (chain.mean() > 0) expect_traps_allowed_for(point, chain);
}

void check_extremes(unsigned seed, int points, int most_cells) {
    std::mt19937 random(seed);
    for (int index = 0; index < points; ++index) check(extreme_point(random, most_cells));
}

TEST(Extremes, HaveNoDeadEndOrTrapThatIsNotKnown) {
    check_extremes(1, 2000, 6);
    check_extremes(2, 300, 8);
}

// It takes minutes. Run it after a change to the rules, with --gtest_also_run_disabled_tests.
TEST(Extremes, DISABLED_HaveNoneAtManyMorePoints) { check_extremes(3, 100'000, 8); }

}  // namespace
}  // namespace ringmarch::detail
