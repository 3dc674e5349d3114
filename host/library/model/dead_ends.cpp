#include "model/dead_ends.hpp"

#include <cmath>

#include "model/start_law.hpp"

namespace ringmarch::detail {
namespace {

constexpr double rarest_start = 1e-12;

/// Whether a start can fill exactly one cell in `cells_a_locust`, which is 1 or 2.
bool can_fill(const Point& point, int cells_a_locust) {
    const int cells = point.n * point.k;
    const auto* density = std::get_if<Density>(&point.start);
    if (density == nullptr) return fixed_locusts(point) == cells / cells_a_locust;
    if (point.n <= 2) return cells_a_locust == 1;
    // Chernoff's bound, over the chance that every track gets its two locusts.
    const double chance = density->chance;
    const double each_cell = std::log(cells_a_locust == 1 ? chance : 2 * std::sqrt(chance * (1 - chance)));
    const double each_track =
        2 * std::log(chance) + std::log(point.n * (point.n - 1.0) / track_falling_moment(point, 2));
    return cells * each_cell - point.k * each_track >= std::log(rarest_start);
}

bool can_form_stripes(const Point& point) { return point.n % 2 == 0 && can_fill(point, 2); }

}  // namespace

bool can_end_never(const Point& point) {
    if (point.until == Goal::local || point.k == 1 || !can_start_opposed(point)) return false;
    return point.p == 0 || can_fill(point, 1) || (point.r == 0 && can_form_stripes(point));
}

bool can_lock_without_stalls(const Point& point) { return point.p == 1 || point.n <= 2 || can_form_stripes(point); }

}  // namespace ringmarch::detail
