#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <set>

#include "ringmarch/ringmarch.hpp"

namespace ringmarch {

// NOLINTBEGIN(readability-identifier-naming): GoogleTest looks for this name.
inline void PrintTo(const TrialResult& result, std::ostream* out) {
    *out << name_of(result.outcome) << " after " << result.steps << (result.clockwise ? ", clockwise" : "");
}
// NOLINTEND(readability-identifier-naming)

inline Point erratic_point(int n, int k, Start start, double p, std::uint64_t max_steps = 0) {
    return {n, k, std::move(start), 1, p, 0, p > 0 ? Goal::global : Goal::local, max_steps};
}

/// Their counts or heights are scaled down, and in the local layout a step's term wraps around.
inline std::vector<Point> points_with_scaled_weights() {
    std::vector<Point> points;
    for (const Goal goal : {Goal::local, Goal::global}) {
        points.push_back({300, 3, Density{0.6}, 1, 0, 0, goal, 12});
        points.push_back({5, 70, Density{0.6}, 1, 0.2, 0, goal, 12});
        points.push_back({17'000, 1, Density{0.7}, 1, 0, 0, goal, 2});
        std::string layout(1500, '>');
        for (int pair = 0; pair < 250; ++pair) layout += "><";
        for (int track = 1; track < 32; ++track) layout += "/><" + std::string(1998, '.');
        points.push_back({2000, 32, Layout{layout}, 0, 0, 0, goal, 2});
    }
    return points;
}

inline std::vector<TrialResult> results_of(Engine& engine, const Point& point, std::uint64_t seed, TrialRange range) {
    std::vector<TrialResult> results;
    engine.run(point, seed, range, {nullptr, &results});
    return results;
}

/// One engine or several, so that a slow trusted one runs once for all.
struct Tested : std::vector<Engine*> {
    Tested(Engine& engine) : std::vector<Engine*>{&engine} {}
    Tested(const std::vector<std::unique_ptr<Engine>>& engines) {
        for (const std::unique_ptr<Engine>& engine : engines) push_back(engine.get());
    }
};

/// Trial by trial, and the tallies too.
inline void expect_same(const Tested& engines, Engine& trusted, const Point& point, std::uint64_t seed,
                        TrialRange range, Estimator estimator = Estimator::plain) {
    std::vector<TrialResult> expected;
    const std::optional<Tally> tally = trusted.run(point, seed, range, {nullptr, &expected, estimator});
    for (Engine* engine : engines) {
        SCOPED_TRACE(testing::Message() << engine->name() << " at " << describe(point) << ", until "
                                        << name_of(point.until) << ", seed " << seed);
        std::vector<TrialResult> actual;
        EXPECT_TRUE(engine->run(point, seed, range, {nullptr, &actual, estimator}) == tally);
        EXPECT_EQ(actual.size(), range.size());
        EXPECT_EQ(actual, expected);
    }
}

/// The start, two steps in a row, and the point's step limit.
inline std::vector<std::uint64_t> some_steps_of(const Point& point) {
    const std::set<std::uint64_t> steps{0, point.max_steps / 3, point.max_steps / 3 + 1, point.max_steps};
    return {steps.begin(), steps.end()};
}

inline void expect_same_observations(const Tested& engines, Engine& trusted, const Point& point, std::uint64_t seed,
                                     TrialRange range, const std::vector<std::uint64_t>& at) {
    const Tally tally = trusted.run(point, seed, range, {.at = at}).value();
    EXPECT_EQ(tally.trials(), range.size());
    for (Engine* engine : engines) {
        EXPECT_TRUE(engine->run(point, seed, range, {.at = at}) == tally)
            << engine->name() << " at " << describe(point) << ", seed " << seed;
    }
}

/// Matches a call that throws `Error` with `text` in its message.
template <class Error = InputError>
auto refuses_with(const std::string& text) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

}  // namespace ringmarch
