#pragma once

#include <gmock/gmock.h>

#include <ostream>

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

inline std::vector<TrialResult> results_of(Engine& engine, const Point& point, std::uint64_t seed, TrialRange range) {
    std::vector<TrialResult> results;
    engine.run(point, seed, range, {nullptr, &results});
    return results;
}

/// Trial by trial, and the tallies too.
inline void expect_same(Engine& engine, Engine& trusted, const Point& point, std::uint64_t seed, TrialRange range) {
    SCOPED_TRACE(testing::Message() << engine.name() << " at n=" << point.n << " k=" << point.k << " start kind "
                                    << point.start.index() << " q=" << point.q << " p=" << point.p << " r=" << point.r
                                    << " seed " << seed);
    std::vector<TrialResult> actual;
    std::vector<TrialResult> expected;
    const std::optional<Tally> tally = engine.run(point, seed, range, {nullptr, &actual});
    EXPECT_TRUE(tally == trusted.run(point, seed, range, {nullptr, &expected}));
    EXPECT_EQ(actual.size(), range.size());
    EXPECT_EQ(actual, expected);
}

/// Matches a call that throws `Error` with `text` in its message.
template <class Error = InputError>
auto refuses_with(const std::string& text) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(text));
}

}  // namespace ringmarch
