#pragma once

#include <string>

#include "schema/parameters.hpp"

namespace ringmarch::detail {

/// Maps the values of a sweep onto u in [-1, 1], so that the mean is smooth in u. It goes by ln x, or from 0 by x.
/// A chance that stays below 1 is also stretched near there, where the mean can change as fast as 1 - x does.
class Coordinate {
  public:
    Coordinate(const Parameter& x, double low, double high);

    [[nodiscard]] double u_of(double x) const;
    /// Exact at the ends.
    [[nodiscard]] double x_of(double u) const;
    [[nodiscard]] double du_dx(double x) const;
    /// "ln n", say.
    [[nodiscard]] std::string name() const;

  private:
    [[nodiscard]] double stretched(double x) const;

    std::string_view symbol_;
    double low_;
    double high_;
    bool is_log_;
    bool stretches_one_;
    double middle_;
    double half_length_;
};

}  // namespace ringmarch::detail
