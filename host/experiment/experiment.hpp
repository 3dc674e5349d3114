#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "experiment/range_set.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

/// How many trials a point gets.
struct Demand {
    std::uint64_t trials = 0;  ///< With a precision, only a cap.
    std::optional<double> precision;
    double confidence = 0.95;

    bool operator==(const Demand&) const = default;
};

struct Shard {
    std::uint64_t index = 0;
    std::uint64_t count = 1;
};

struct Experiment {
    std::vector<Point> points;
    std::uint64_t seed = 0;
    Demand demand;
    Shard shard;
};

/// All that is known of one point under one seed.
struct Record {
    Point point;
    std::uint64_t seed = 0;
    Demand demand;             ///< Of the last run that asked for this point.
    std::uint64_t target = 0;  ///< The trials below this are wanted. With a precision it grows.
    RangeSet done;
    Tally tally;  ///< Of exactly the trials in `done`.

    [[nodiscard]] RangeSet missing() const { return RangeSet({0, target}).without(done); }
    bool operator==(const Record&) const = default;
};

}  // namespace ringmarch::detail
