#include "fitting/coordinate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ringmarch::detail {
namespace {

/// Of ln(1 - x). With much more or much less of it, the paper's curves need higher degrees.
constexpr double stretch_divisor = 8;

}  // namespace

Coordinate::Coordinate(const Parameter& x, double low, double high)
    : symbol_(x.symbol()),
      low_(low),
      high_(high),
      is_log_(low > 0),
      stretches_one_(x.range.high == 1 && high < 1),
      middle_((stretched(high) + stretched(low)) / 2),
      half_length_((stretched(high) - stretched(low)) / 2) {}

double Coordinate::stretched(double x) const {
    return (is_log_ ? std::log(x) : x) - (stretches_one_ ? std::log1p(-x) / stretch_divisor : 0);
}

double Coordinate::u_of(double x) const { return half_length_ > 0 ? (stretched(x) - middle_) / half_length_ : 0; }

double Coordinate::du_dx(double x) const {
    return ((is_log_ ? 1 / x : 1) + (stretches_one_ ? 1 / (1 - x) / stretch_divisor : 0)) / half_length_;
}

double Coordinate::x_of(double u) const {
    if (std::abs(u) >= 1) return u < 0 ? low_ : high_;
    const double aim = middle_ + u * half_length_;
    // Newton's method, in ln x or x. The function is convex in that, so from above it falls straight to the root.
    double x = std::min(is_log_ ? std::exp(aim) : aim, high_);
    while (true) {
        const double step = (u_of(x) - u) / du_dx(x);
        const double next = is_log_ ? x * std::exp(-step / x) : x - step;
        if (!(next < x)) return std::max(x, low_);
        x = next;
    }
}

std::string Coordinate::name() const {
    return fmt::format("{}{}{}", is_log_ ? "ln " : "", symbol_,
                       stretches_one_ ? fmt::format(" - ln(1 - {}) / {}", symbol_, stretch_divisor) : "");
}

}  // namespace ringmarch::detail
