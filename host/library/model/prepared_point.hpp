#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringmarch/estimator.hpp"
#include "ringmarch/point.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// The plan of a valid point under a seed, with the table that the plan points to.
class PreparedPoint {
  public:
    /// `at` is as in `RunControl`.
    PreparedPoint(const Point& point, std::uint64_t seed, Estimator estimator = Estimator::plain,
                  std::span<const std::uint64_t> at = {});
    PreparedPoint(const PreparedPoint&) = delete;
    PreparedPoint& operator=(const PreparedPoint&) = delete;

    [[nodiscard]] const Plan& plan() const { return plan_; }

  private:
    void prepare_start(const Point& point);

    Plan plan_{};
    std::vector<Word> start_table_;
};

}  // namespace ringmarch::detail
