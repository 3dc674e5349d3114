#pragma once

#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// Tells of the controlled estimator once a run has taken long, unless the user has chosen an estimator.
class EstimatorHint {
  public:
    explicit EstimatorHint(const Settings& settings) : is_owed_(settings.find("estimator") == nullptr) {}

    /// True at most once.
    bool is_due(double seconds) {
        constexpr double long_run_seconds = 10;
        if (!is_owed_ || seconds < long_run_seconds) return false;
        is_owed_ = false;
        return true;
    }

    static constexpr const char* text =
        "hint: --estimator controlled estimates the same mean, and reaches an interval as narrow from far fewer trials";

  private:
    bool is_owed_;
};

}  // namespace ringmarch::detail
