#pragma once

#include <string>
#include <string_view>

namespace ringmarch::detail {

/// Maps the values of a sweep onto u in [-1, 1]. A logarithm spreads out those near 0, or near 1, where the mean may
/// follow a power law.
class Coordinate {
  public:
    Coordinate(double low, double high, bool spreads_zero, bool spreads_one);

    [[nodiscard]] double u_of(double x) const;
    /// Exact at the ends.
    [[nodiscard]] double x_of(double u) const;
    [[nodiscard]] double du_dx(double x) const;
    /// "ln p", say.
    [[nodiscard]] std::string name(std::string_view x) const;

  private:
    [[nodiscard]] double spread(double x) const;

    double low_;
    double high_;
    bool spreads_zero_;
    bool spreads_one_;
    double middle_;
    double half_length_;
};

}  // namespace ringmarch::detail
