#include "fitting/coordinate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ringmarch::detail {

Coordinate::Coordinate(double low, double high, bool spreads_zero, bool spreads_one)
    : low_(low),
      high_(high),
      spreads_zero_(spreads_zero),
      spreads_one_(spreads_one),
      middle_((spread(high) + spread(low)) / 2),
      half_length_((spread(high) - spread(low)) / 2) {}

double Coordinate::spread(double x) const {
    if (!spreads_zero_ && !spreads_one_) return x;
    return (spreads_zero_ ? std::log(x) : 0) - (spreads_one_ ? std::log1p(-x) : 0);
}

double Coordinate::u_of(double x) const { return half_length_ > 0 ? (spread(x) - middle_) / half_length_ : 0; }

double Coordinate::x_of(double u) const {
    if (std::abs(u) >= 1) return u < 0 ? low_ : high_;
    double x = middle_ + u * half_length_;
    if (spreads_zero_) {
        x = spreads_one_ ? 1 / (1 + std::exp(-x)) : std::exp(x);
    } else if (spreads_one_) {
        x = -std::expm1(-x);
    }
    return std::clamp(x, low_, high_);
}

double Coordinate::du_dx(double x) const {
    if (!spreads_zero_ && !spreads_one_) return 1 / half_length_;
    return ((spreads_zero_ ? 1 / x : 0) + (spreads_one_ ? 1 / (1 - x) : 0)) / half_length_;
}

std::string Coordinate::name(std::string_view x) const {
    if (!spreads_one_) return fmt::format("{}{}", spreads_zero_ ? "ln " : "", x);
    return spreads_zero_ ? fmt::format("ln({0} / (1 - {0}))", x) : fmt::format("ln(1 - {})", x);
}

}  // namespace ringmarch::detail
