#pragma once

/// Turns probabilities into the integer tables that decide draws. Only the basic floating-point operations
/// are used: they round alike on every machine, where `log` and `exp` need not.

#include <cstdint>
#include <span>
#include <vector>

#include "ringmarch/estimator.hpp"
#include "ringmarch/point.hpp"
#include "stream/chance.hpp"
#include "stream/erratic_gaps.hpp"
#include "stream/plan.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

Chance make_chance(double probability);

/// For a probability above 0 and well below 1.
GapLaw make_gap_law(double probability);

/// The plan of a valid point under a seed, with the table that the plan points to.
class PreparedPoint : Pinned {
  public:
    /// `at` is as in `RunControl`.
    PreparedPoint(const Point& point, std::uint64_t seed, Estimator estimator = Estimator::plain,
                  std::span<const std::uint64_t> at = {});

    [[nodiscard]] const Plan& plan() const { return plan_; }

  private:
    void prepare_start(const Point& point);

    Plan plan_{};
    std::vector<Word> start_table_;
};

}  // namespace ringmarch::detail
