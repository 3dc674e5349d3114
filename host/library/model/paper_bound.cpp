#include <numbers>

#include "model/start_law.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch {

std::optional<double> paper_bound(const Point& point) {
    validate(point);
    if (point.p > 0 || point.r > 0 || (point.until == Goal::global && point.k > 1)) return std::nullopt;
    const auto [m, variance] = detail::locust_moments(point);
    const double m_squared = m * m + variance;
    if (point.k == 1) return m_squared + 2 * (point.n - m);
    return 1.5 * m * point.n + std::numbers::pi * std::numbers::pi / 24 * m_squared;
}

}  // namespace ringmarch
