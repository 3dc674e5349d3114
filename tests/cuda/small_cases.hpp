#pragma once

#include "model/arena.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {

inline void expect_as_reference(const Point& point, std::uint64_t seed, std::uint64_t index, const TrialResult& result,
                                const std::vector<Cells<Word>>& final_words) {
    SCOPED_TRACE(testing::Message() << "trial " << index << " of seed " << seed << " at " << describe(point)
                                    << ", until " << name_of(point.until));
    Trial reference(point, seed, index);
    while (!reference.result()) reference.step();
    EXPECT_EQ(result, reference.result());
    EXPECT_EQ(unpack(shape_of(point.n, point.k), final_words).text(), reference.arena().text());
}

/// Short, and yet they pass every barrier of every team, and every phase of every layout.
inline std::vector<Point> small_cases() {
    std::vector<Point> points;
    for (const auto& [n, k] : {std::pair{9, 3}, {9, 6}, {32, 11}, {40, 4}, {70, 3}, {40, 18}, {1100, 2}}) {
        points.push_back({n, k, Density{0.05}, 0.7, 0.1, 0.2, Goal::global, 25});
        points.push_back({n, k, Locusts{5}, 1, 0.01, 0, Goal::global, 150});
        points.push_back({n, k, Locusts{5}, 0, 0.01, 0, Goal::global, 100});
        points.push_back({n, k, Density{0.4}, 0, 0, 0, Goal::local, 20});
    }
    points.push_back({33, 1, TwoSegments{4}, 1, 0, 0, Goal::local, 50});
    points.push_back({2, 1030, Density{0.5}, 1, 0.5, 0, Goal::global, 2});
    points.push_back({2500, 33, Locusts{40}, 1, 0.5, 0, Goal::global, 2});
    // A point with all the variants shares its batch with one that has none.
    for (const auto& [n, k] : {std::pair{10, 3}, {70, 12}}) {
        points.push_back({n, k, Density{0.3}, 1, 0.1, 0, Goal::clockwise, 12, 0.6, 0.55, 0.5, 0.02, 5, 0.8});
        points.push_back({n, k, Density{0.1}, 1, 0.1, 0, Goal::global, 12});
    }
    points.push_back({1200, 1, Density{0.05}, 1, 0, 0, Goal::global, 8, 0.5, 0.5, 1, 0.1, 40, 0.6});
    points.push_back({3, 650, Density{0.5}, 1, 0.5, 0, Goal::global, 2, 0.5, 0.6, 0, 0.1, 2, 0.6});
    return points;
}

}  // namespace ringmarch::detail
