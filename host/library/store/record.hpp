#pragma once

#include <cstdint>

#include "ringmarch/results.hpp"
#include "schema/experiment_kind.hpp"
#include "statistics/stopping_rule.hpp"
#include "store/range_set.hpp"

namespace ringmarch::detail {

/// All that is known of one point under one seed.
struct Record {
    Point point;
    std::uint64_t seed = 0;
    Demand demand;             ///< Of the last run that asked for this point.
    std::uint64_t target = 0;  ///< The trials below this are wanted. With a precision it grows.
    RangeSet done;
    Tally tally;              ///< Of exactly the trials in `done`, but for its controls.
    std::size_t number = 0;   ///< Of the point in its store.
    RangeSet counted{};       ///< The trials of `done` that `tally.controls` covers.
    bool is_piloted = false;  ///< A pilot found its step limit, which spares later runs another.
    LabelledRows rows{};      ///< From the last table that named the point, if it had labels or repeats.

    [[nodiscard]] bool is_controlled() const { return demand.estimator == Estimator::controlled; }
    /// The trials that need no running for the demand's estimator.
    [[nodiscard]] const RangeSet& settled() const { return is_controlled() ? counted : done; }
    [[nodiscard]] RangeSet missing() const { return RangeSet({0, target}).without(done); }
    bool operator==(const Record&) const = default;
};

}  // namespace ringmarch::detail
