// The model's invariants and the paper's lemmas, over seeded random trials.

#include "ringmarch/theory.hpp"

#include <algorithm>

#include "diagnostics/sample_points.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// Calls `visit` with the states of each trial, from its start to its end.
template <class Visit>
void each_history(const std::vector<Point>& points, std::uint64_t trials, const Visit& visit) {
    for (const Point& point : points) {
        for (std::uint64_t index = 0; index < trials && !testing::Test::HasFailure(); ++index) {
            Trial trial(point, 5, index);
            std::vector<Arena> states{trial.arena()};
            while (!trial.result()) {
                trial.step();
                states.push_back(trial.arena());
            }
            visit(states);
        }
    }
}

/// With p = r = 0, as the lemmas assume.
std::vector<Point> calm_points() {
    std::vector<Point> points;
    for (const int n : {2, 3, 4, 5, 7, 10, 16, 33}) {
        for (const int k : {1, 2, 3, 5}) {
            for (const double q : {0.3, 1.0}) {
                for (const int percent : {15, 30, 50, 80})
                    points.push_back({n, k, Locusts{std::max(2, n * k * percent / 100)}, q});
            }
        }
    }
    return points;
}

std::ptrdiff_t segments_on(const Arena& arena, int track) {
    return std::ranges::count(segments_of(arena), track, &Group::track);
}

TEST(Structures, AreFoundAcrossTheSeam) {
    const Arena arena = Arena::parse("<.<...>..>.>/>.>.>.>.>.>.");
    const Group front{0, Cell::clockwise, 9, 11, 2};
    const Group opposed{0, Cell::counterclockwise, 2, 0, 2};
    EXPECT_THAT(segments_of(arena), testing::UnorderedElementsAre(opposed, Group{0, Cell::clockwise, 6, 11, 3}));
    EXPECT_THAT(compact_sets_of(arena),
                testing::UnorderedElementsAre(opposed, front, Group{0, Cell::clockwise, 6, 6, 1},
                                              Group{1, Cell::clockwise, 0, 10, 6}));
    ASSERT_EQ(deadlocks_of(arena).size(), 1U);
    EXPECT_EQ(deadlocks_of(arena)[0].clockwise, front);
    EXPECT_EQ(deadlocks_of(arena)[0].counterclockwise, opposed);
}

TEST(Invariants, LocustsAreConserved) {
    each_history(sample_points(21, 182, 30'000), 5, [](const std::vector<Arena>& states) {
        for (const Arena& arena : states) ASSERT_EQ(arena.locusts(), states.front().locusts());
    });
}

TEST(Invariants, WithoutErraticLocustsNoTrackGainsASegment) {
    std::vector<Point> points = calm_points();
    for (std::size_t index = 0; index < points.size(); index += 3) points[index].r = 0.3;
    each_history(points, 20, [](const std::vector<Arena>& states) {
        for (std::size_t step = 1; step < states.size(); ++step) {
            for (int track = 0; track < states[step].tracks(); ++track) {
                ASSERT_LE(segments_on(states[step], track), segments_on(states[step - 1], track))
                    << states[step - 1].text();
            }
        }
    });
}

TEST(Lemmas, AStableTrackStaysStable) {
    const auto is_stable = [](const std::string& track) {
        return track.find('>') == std::string::npos || track.find('<') == std::string::npos;
    };
    each_history(calm_points(), 20, [&](const std::vector<Arena>& states) {
        for (std::size_t step = 1; step < states.size(); ++step) {
            for (int track = 0; track < states[step].tracks(); ++track) {
                ASSERT_TRUE(!is_stable(states[step - 1].track_text(track)) || is_stable(states[step].track_text(track)))
                    << states[step - 1].text();
            }
        }
    });
}

/// The loser of the conflict joins the winner's set, and what is left of its own closes up on it.
void expect_deadlock_goes_on(const Deadlock& pair, const Arena& before, const Arena& after) {
    const int track = pair.clockwise.track;
    const bool clockwise_won = after.at(pair.clockwise.head, track) == Cell::clockwise;
    if ((clockwise_won ? pair.counterclockwise : pair.clockwise).size == 1) return;  // They now agree.
    const int shift = clockwise_won ? 1 : -1;
    const auto continues = [&](const Deadlock& next) {
        return next.clockwise.track == track && next.clockwise.head == after.wrap(pair.clockwise.head + shift) &&
               next.clockwise.size >= pair.clockwise.size + shift &&
               next.counterclockwise.size >= pair.counterclockwise.size - shift;
    };
    EXPECT_TRUE(std::ranges::any_of(deadlocks_of(after), continues)) << before.text() << " to " << after.text();
}

TEST(Lemmas, DeadlockedSetsStayDeadlockedUntilTheyAgree) {
    int seen = 0;
    each_history(calm_points(), 20, [&](const std::vector<Arena>& states) {
        for (std::size_t step = 1; step < states.size(); ++step) {
            for (const Deadlock& pair : deadlocks_of(states[step - 1])) {
                expect_deadlock_goes_on(pair, states[step - 1], states[step]);
                ++seen;
            }
        }
    });
    EXPECT_GT(seen, 10'000);
}

bool all_segments_are_deadlocked(const Arena& arena) {
    const std::vector<Deadlock> pairs = deadlocks_of(arena);
    return std::ranges::all_of(segments_of(arena), [&](const Group& segment) {
        return std::ranges::any_of(
            pairs, [&](const Deadlock& pair) { return pair.clockwise == segment || pair.counterclockwise == segment; });
    });
}

TEST(Lemmas, WithinThreeNStepsSegmentsGetFewerOrAllDeadlock) {
    int seen = 0;
    each_history(calm_points(), 20, [&](const std::vector<Arena>& states) {
        const std::size_t wait = std::size_t{3} * states.front().length();
        for (std::size_t step = wait; step < states.size(); ++step) {
            if (segments_of(states[step]).size() < segments_of(states[step - wait]).size()) continue;
            ASSERT_TRUE(all_segments_are_deadlocked(states[step]))
                << states[step - wait].text() << " to " << states[step].text();
            ++seen;
        }
    });
    EXPECT_GT(seen, 1000);
}

TEST(Bounds, HoldAtRandomStartsAndInTheSlowCase) {
    std::vector<Point> points = calm_points();
    for (const int m : {2, 3, 10, 25, 40}) points.push_back({40, 1, TwoSegments{m}});
    for (const int k : {1, 4}) points.push_back({30, k, Density{0.4}});
    const std::unique_ptr<Engine> cpu = make_engine(Backend::cpu);
    for (const Point& point : points) {
        EXPECT_LE(summarise(cpu->run(point, 6, {0, 2000})).ci_high.value(), paper_bound(point).value())
            << point.n << " x " << point.k;
    }
}

TEST(Bounds, AreThePapersAndApplyOnlyWhereProved) {
    EXPECT_EQ(paper_bound({30, 1, Locusts{10}}), 140);
    EXPECT_NEAR(paper_bound({30, 2, Locusts{10}}).value(), 491.12, 0.01);
    // Three cells at density a half hold two locusts in three of four starts: (3 * 6 + 9) / 4.
    EXPECT_NEAR(paper_bound({3, 1, Density{0.5}}).value(), 6.75, 1e-12);
    EXPECT_FALSE(paper_bound({30, 2, Locusts{10}, 1, 0.1}));
    EXPECT_FALSE(paper_bound({30, 1, Locusts{10}, 1, 0, 0.1}));
    EXPECT_FALSE(paper_bound({30, 2, Locusts{10}, 1, 0, 0, Goal::global}));
}

}  // namespace
}  // namespace ringmarch::detail
