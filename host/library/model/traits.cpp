#include "model/traits.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/start_law.hpp"
#include "ringmarch/theory.hpp"
#include "schema/goals.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {
namespace {

constexpr double rarest_start = 1e-12;

/// Whether a start can fill exactly one cell in `cells_a_locust`, which is 1 or 2.
bool can_fill(const Point& point, int cells_a_locust) {
    const int cells = point.n * point.k;
    const std::optional<double> density = density_of(point);
    if (!density) return fixed_locusts(point) == cells / cells_a_locust;
    if (point.n <= 2) return cells_a_locust == 1;
    // Chernoff's bound, over the chance that every track gets its two locusts.
    const double chance = *density;
    const double each_cell = std::log(cells_a_locust == 1 ? chance : 2 * std::sqrt(chance * (1 - chance)));
    const double each_track =
        2 * std::log(chance) + std::log(point.n * (point.n - 1.0) / track_falling_moment(point, 2));
    return cells * each_cell - point.k * each_track >= std::log(rarest_start);
}

bool can_form_stripes(const Point& point) { return point.n % 2 == 0 && can_fill(point, 2); }

double rarer_side(double chance) { return chance > 0 && chance < 1 ? std::min(chance, 1 - chance) : 1; }

/// Whether the goal names a heading, and the other can take the whole arena.
bool can_lose(const Point& point) {
    if (!names_a_heading(point.until)) return false;
    const Cell wanted = heading_of(point.until);
    if (chance_to_win(point, wanted) < 1 || point.backing > 0) return true;
    const double others = 1 - start_share(point, wanted);
    return has_random_start(point) ? std::pow(others, locust_moments(point).mean) >= rarest_start : others == 1;
}

/// What the default step limit must reach.
double wanted_steps(const Point& point) {
    // By then every locust has turned round hundreds of times, so the start is long forgotten. A goal that has not
    // held yet can take any time, and the wait for it is best cut short.
    if (point.reversal > 0) return 500 / point.reversal;
    const double n = point.n;
    const double k = point.k;
    // A track settles in about n^2 steps. Tracks agree slowest when one empty cell carries all the traffic
    // between them; and states that lock at p = 1 or r = 0 linger when those are merely near.
    double scale = n * n * k;
    if (point.until != Goal::local && point.p > 0 && point.k > 1) {
        scale += n * k * k * k / (point.p < 1 ? point.p * (1 - point.p) : 1);
        if (point.r > 0) scale += 1 / point.r;
    }
    return 100 * scale / (1 - point.r);
}

}  // namespace

Traits traits_of(const Point& point) {
    const auto is_default = [&](const Parameter& added) { return added.is_default_at(point); };
    const bool stalls = point.r > 0;
    const bool reverses = point.reversal > 0;
    const bool fair = point.clockwise_wins == 0.5 && point.backing == 0 && !reverses;
    const bool rational = point.k > 1 && point.q > 0 && point.p < 1 && point.sight > 1;
    const bool erratic = point.k > 1 && point.p > 0;
    // The paper's proofs allow any start, and any choice of when to dodge. A quorum only ends a trial sooner.
    const bool is_bounded_goal = point.until == Goal::local || (point.until == Goal::global && point.k == 1);
    return {.is_papers_model = std::ranges::all_of(added_parameters, is_default) && !names_a_heading(point.until),
            .steady_march = !stalls,
            .rational_switches = rational,
            .erratic_switches = erratic,
            .fair_coins = fair,
            .can_jump = !stalls && !reverses,
            .always_locks = point.p == 0 && !reverses,
            .stripes_lock = !stalls && !reverses && point.n % 2 == 0,
            .has_papers_bound = fair && point.p == 0 && !stalls && is_bounded_goal,
            .rarest_chance = std::min(
                {stalls ? point.r : 1, erratic ? rarer_side(point.p) : 1, rational ? rarer_side(point.q) : 1})};
}

bool always_starts_at_goal(const Point& point) {
    const auto has_quorum = [&](Cell heading) {
        return start_share(point, heading) >= (has_random_start(point) ? 1 : point.quorum);
    };
    if (names_a_heading(point.until)) return has_quorum(heading_of(point.until)) || fixed_locusts(point) == 0;
    if (point.until == Goal::local && point.n == 1) return true;
    return !can_start_opposed(point) || has_quorum(Cell::clockwise) || has_quorum(Cell::counterclockwise);
}

bool can_end_never(const Point& point) {
    if (point.until == Goal::local || point.reversal > 0 || always_starts_at_goal(point)) return false;
    if (can_lose(point)) return true;
    if (point.k == 1) return false;
    const Traits traits = traits_of(point);
    return traits.always_locks || can_fill(point, 1) || (traits.stripes_lock && can_form_stripes(point));
}

bool can_lock_if_steady(const Point& point) { return point.p == 1 || point.n <= 2 || can_form_stripes(point); }

Message cause_of_never(const Point& point) {
    if (can_lose(point)) {
        return {"the other heading wins for good, unless the tracks lock first (try ", Mention{"until", "global"},
                ", or a ", Mention{"reversal"}, " above 0)"};
    }
    const Traits traits = traits_of(point);
    if (traits.always_locks) {
        return {"with p = 0, stable tracks of opposite headings stay so (try ", Mention{"until", "local"},
                ", or p above 0)"};
    }
    if (!traits.stripes_lock || density_of(point) == 1 || fixed_locusts(point) == point.n * point.k)
        return "no cell is empty, so stable tracks of opposite headings never meet";
    return {"they lock into stripes, or fill the arena, so that opposite headings can never meet again (any ",
            Mention{"stall"}, " above 0 breaks the stripes)"};
}

}  // namespace ringmarch::detail

namespace ringmarch {

std::uint64_t step_limit(const Point& point) {
    if (point.max_steps != 0) return point.max_steps;
    const double wanted = detail::wanted_steps(point);
    std::uint64_t limit = 10'000;
    while (static_cast<double>(limit) < wanted && limit < max_step_limit) limit *= 10;
    return std::min(limit, max_step_limit);
}

std::optional<double> paper_bound(const Point& point) {
    validate(point);
    if (!detail::traits_of(point).has_papers_bound) return std::nullopt;
    const auto [m, variance] = detail::locust_moments(point);
    const double m_squared = m * m + variance;
    if (point.k == 1) return m_squared + 2 * (point.n - m);
    return 1.5 * m * point.n + std::numbers::pi * std::numbers::pi / 24 * m_squared;
}

}  // namespace ringmarch
