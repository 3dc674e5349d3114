#include "model/traits.hpp"

#include <numbers>

#include "model/prepared_point.hpp"
#include "ringmarch/theory.hpp"
#include "schema/parameters.hpp"

namespace ringmarch {
namespace detail {
namespace {

constexpr double rarest_start = 1e-12;

double chance_of_full(const Point& point) { return chance_of_locusts(point, point.n * point.k, point.n * point.k); }

/// Of a start with just the locusts that stripes need.
double chance_of_half(const Point& point) {
    return point.n % 2 == 0 ? chance_of_locusts(point, point.n * point.k / 2, point.n * point.k / 2) : 0;
}

/// An upper bound on the share of trials that end with stable tracks of opposite headings.
double chance_to_lock(const Point& point) {
    if (point.until == Goal::local || point.k == 1 || point.reversal > 0) return 0;
    const Traits traits = traits_of(point);
    return traits.always_locks ? 1 : chance_of_full(point) + (traits.stripes_lock ? chance_of_half(point) : 0);
}

double rarer_side(double chance) { return chance > 0 && chance < 1 ? std::min(chance, 1 - chance) : 1; }

/// What the formula's step limit must reach.
double wanted_steps(const Point& point) {
    // By then every locust has turned round hundreds of times, so the start is long forgotten. A goal that has not
    // held yet can take any time, and a pilot finds whether it is worth waiting for.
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
    const bool stalls = point.r > 0;
    const bool reverses = point.reversal > 0;
    const bool fair = point.clockwise_wins == 0.5 && point.backing == 0 && !reverses;
    const bool rational = point.k > 1 && point.q > 0 && point.p < 1 && point.sight > 1;
    const bool erratic = point.k > 1 && point.p > 0;
    // The paper's proofs allow any start, and any choice of when to dodge. A quorum only ends a trial sooner.
    const bool is_bounded_goal = point.until == Goal::local || (point.until == Goal::global && point.k == 1);
    return {.steady_march = !stalls,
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

double locusts_to_agree(const Point& point) {
    return locust_moments(point).mean / (point.until == Goal::local ? point.k : 1);
}

bool can_lose(const Point& point) {
    if (!names_a_heading(point.until) || point.reversal > 0) return false;
    const Cell wanted = heading_of(point.until);
    if (chance_to_win(point, wanted) < 1 || point.backing > 0) return true;
    const double others = 1 - start_share(point, wanted);
    return has_random_start(point) ? std::pow(others, locust_moments(point).mean) >= rarest_start : others == 1;
}

bool can_end_never(const Point& point) {
    return !always_starts_at_goal(point) && (can_lose(point) || chance_to_lock(point) >= rarest_start);
}

bool may_mostly_lock(const Point& point) { return !always_starts_at_goal(point) && chance_to_lock(point) >= 0.5; }

bool can_get_stuck(const Point& point) {
    if (point.k == 1 || point.p == 0 || point.reversal > 0) return false;
    if (point.until == Goal::local) return point.p == 1 && point.backing == 1;
    const int cells = point.n * point.k;
    const bool is_crowded = point.backing == 1 && chance_of_locusts(point, cells / 2 + 1, cells - 1) >= rarest_start;
    return is_crowded || point.p == 1 || (point.n <= 2 && chance_of_full(point) == 0);
}

bool can_lock_if_steady(const Point& point) {
    return point.p == 1 || point.n <= 2 || chance_of_half(point) >= rarest_start;
}

Message cause_of_never(const Point& point) {
    if (point.p == 0 && may_mostly_lock(point))
        return {"with p = 0, tracks of opposite headings stay so (try ", Mention{"until", "local"}, ")"};
    if (can_lose(point)) return "the other heading can win";
    if (chance_of_full(point) > chance_of_half(point) || !traits_of(point).stripes_lock) return "no cell is empty";
    return {"they lock into stripes, which any ", Mention{"stall"}, " above 0 breaks"};
}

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

}  // namespace detail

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
