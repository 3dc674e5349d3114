#include "model/work.hpp"

#include <algorithm>
#include <cmath>

#include "model/start_law.hpp"
#include "model/traits.hpp"

namespace ringmarch::detail {

double words_of_arena(const Point& point) { return point.k * std::ceil(point.n / static_cast<double>(word_bits)); }

double work_of_step(const Point& point) {
    const double words = words_of_arena(point);
    if (!traits_of(point).can_jump || point.p == 0 || point.until == Goal::local) return words;
    // An erratic locust stirs its track for about a lap.
    return words * std::min(1.0, point.n * point.p * std::max(locust_moments(point).mean, 1.0));
}

double effort_of(const Point& point, double steps, double trials) {
    constexpr double steps_a_start = 2;
    constexpr double steps_an_erratic_locust = 16;
    const bool jumps = point.p > 0 && traits_of(point).can_jump && point.until != Goal::local;
    const double taken = jumps ? std::min(1.0, steps_an_erratic_locust * point.p * locust_moments(point).mean) : 1;
    return taken * steps + steps_a_start * trials;
}

}  // namespace ringmarch::detail
