#pragma once

#include <vector>

#include "plots/panels.hpp"
#include "ringmarch/curves.hpp"

namespace ringmarch::detail {

/// The steps of an observation that a panel shows along x.
class TimeAxis {
  public:
    /// Sets the panel's scale. Throws `InputError` if that leaves no step.
    explicit TimeAxis(Panel& panel);

    [[nodiscard]] const std::vector<double>& steps() const { return steps_; }
    [[nodiscard]] std::vector<double> edges() const { return cell_edges(steps_, is_log_); }
    /// The readings at those steps.
    [[nodiscard]] std::vector<Reading> curve(const PointResult& result, Observable observable, int track = 0) const;

  private:
    double confidence_;
    std::vector<double> steps_;
    bool is_log_ = false;
};

}  // namespace ringmarch::detail
