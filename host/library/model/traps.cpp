#include "model/prepared_point.hpp"
#include "model/traits.hpp"
#include "schema/kinds.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

using Cause = Doubt::Cause;

/// Locusts that reverse in every step have the same headings again after two, so near 1 the rare event is not to.
double rarer_reversal(const Point& point) { return std::min(point.reversal, 1 - point.reversal); }

/// The chance of a reversal that counts. Against backing, the locust must be lucky too, or have a second behind it; and
/// so against a bias, if the headings keep swapping.
double telling_reversal(const Point& point) {
    const double bias = point.reversal > 0.5 ? 2 * std::min(point.clockwise_wins, 1 - point.clockwise_wins) : 1;
    return rarer_reversal(point) * std::max((1 - point.backing) * bias, rarer_reversal(point));
}

/// For the likeliest of the events that open a trap, of which a reversal is always one. If none can happen it is a dead
/// end, and no part of the mean.
double wait_for(const Point& point, std::initializer_list<double> chances) {
    const double likeliest = std::max(std::max(chances), telling_reversal(point));
    return likeliest > 0 ? 1 / likeliest : 0;
}

/// The trials so far.
struct Seen {
    double mean;
    double trials;
};

/// The wait of a trap that at most this share of the trials enter, as far as that could move the mean.
double if_felt(double wait, double share, Seen seen) {
    constexpr double finest_precision = 1e-5;
    return share * wait > finest_precision * seen.mean ? wait * std::min(share * seen.trials, 1.0) : 0;
}

/// Of a wait that may be the very bulk of a trial. The trials so far have met it, unless it is far past their mean.
double if_unusual(double wait, double mean) { return wait - 10 * mean; }

/// Headings of a and b locusts take a·b conflicts to settle, and (a - b)² / 4 more from a tie. That walk is so
/// skewed that few trials need room for twice as much.
double wait_from_tie(double clockwise, double others, double mean) {
    if (clockwise == 0 || others == 0) return 0;
    const double steps_a_conflict = std::max(1.0, mean / (clockwise * others));
    return steps_a_conflict * (clockwise - others) * (clockwise - others) / 2;
}

double wait_from_tie(const Point& point, double mean) {
    if (has_random_start(point)) {
        // Reversals spread one track's quarrel to all.
        const double locusts = point.reversal > 0 ? locust_moments(point).mean : locusts_to_agree(point);
        const double clockwise = locusts * point.start_clockwise;
        return wait_from_tie(clockwise, locusts - clockwise, mean);
    }
    const auto* layout = std::get_if<Layout>(&point.start);
    if (layout == nullptr) return 0;
    double longest = 0;
    for (const std::string_view part :
         point.until == Goal::local ? split(layout->text, '/') : std::vector<std::string_view>{layout->text}) {
        const auto count = [&](char locust) { return static_cast<double>(std::ranges::count(part, locust)); };
        longest = std::max(longest, wait_from_tie(count('>'), count('<'), mean));
    }
    return longest;
}

/// Where most trials owe their end to a head start, one that loses it can take any time.
bool can_lose_head_start(const Point& point, double mean) {
    const double locusts = locusts_to_agree(point);
    const bool is_directed = names_a_heading(point.until);
    const Cell wanted = is_directed ? heading_of(point.until) : Cell::clockwise;
    const double lead = 2 * start_share(point, wanted) - 1;
    if (is_directed && point.reversal > 0.5 && point.clockwise_wins != 0.5) return true;
    // Backing or a bias then holds the wrong consensus against reversals.
    const double bias = chance_to_win(point, wanted) - 0.5;
    if (is_directed && lead > -1 && (lead > 0 || bias > 0) && (point.backing > 0 || bias < 0)) return true;
    // Or most end before the start is forgotten, while from a tie reversals would outrun the conflicts.
    return (is_directed ? lead : std::abs(lead)) * std::sqrt(locusts) > 2 && point.reversal * mean < 0.1 &&
           point.reversal * locusts * locusts / 4 > 1;
}

/// By how much each further locust of the quorum can lengthen the wait for a heading that loses most conflicts.
double odds_against_goal(const Point& point) {
    if (!names_a_heading(point.until)) return 1;
    double wins = chance_to_win(point, heading_of(point.until));
    if (point.reversal > 0.5) wins = std::min(wins, 1 - wins);  // The two keep swapping.
    return std::max((1 - wins) / std::max(wins, rarer_reversal(point)), 1.0);
}

double wait_for_reversals(const Point& point, Seen seen) {
    constexpr double longest = 1e100;
    const double mean = seen.mean;
    const double turning = 1 / telling_reversal(point);
    const double odds = odds_against_goal(point);
    const auto [locusts, variance] = locust_moments(point);
    // The longer the odds, the more of the mean lies with the most crowded starts.
    const double more_locusts = std::min(3 * std::sqrt(variance) + std::log(odds), point.n * point.k - locusts);
    const double larger_quorum = variance > 0 ? point.quorum * more_locusts + 1 : 0;
    Point other = point;
    other.max_steps = 0;
    if (can_lose_head_start(point, mean)) {
        const double from_behind = turning * std::pow(odds, point.quorum * locusts + larger_quorum);
        return std::clamp(from_behind, static_cast<double>(step_limit(other)), longest) - mean;
    }
    other.reversal = 0;
    const bool would_lock = can_end_never(other) || can_get_stuck(other);
    const int cells = point.n * point.k;
    const double may_lock = point.p == 0 || point.p == 1 ? 1 : chance_of_locusts(point, cells / 2, cells);
    const double opening = would_lock ? std::max(1 / point.reversal, if_felt(turning, may_lock, seen)) : 0;
    return std::max(point.reversal > 0.5 ? turning : opening,
                    if_unusual(std::min(mean * std::pow(odds, larger_quorum), longest), mean));
}

/// Whether tracks of opposite headings must meet through erratic locusts.
bool needs_erratic_locusts(const Point& point) { return point.until != Goal::local && point.k > 1 && point.p > 0; }

/// Near p = 1, some cycles outlast one rare event, and only two together open them.
double wait_for_two_events(const Point& point, Seen seen) {
    if (!needs_erratic_locusts(point) || point.k == 2) return 0;
    const double lapse = 1 - point.p;
    if (point.n <= 2) return wait_for(point, {lapse * lapse, point.r * point.r});
    if (point.k > 3) return 0;
    // Three tracks that are nearly half full. Each further cell of the ring about halves the trials that get there.
    const double share = std::ldexp(chance_of_locusts(point, point.n, 3 * point.n / 2), -point.n);
    return if_felt(2 * wait_for(point, {lapse * lapse, point.r}), share, seen);
}

/// An erratic locust loses to the track that it enters, unless it is lucky or has a second behind it.
double wait_against_backing(const Point& point, Seen seen) {
    if (point.k == 1 || point.p == 0) return 0;
    const double luck = 1 - point.backing;
    // At p = 1 and a backing of 1, even one track can stay mixed for good.
    const double bias = std::min(point.clockwise_wins, 1 - point.clockwise_wins);
    const double cycle = std::max({wait_for(point, {1 - point.p, luck}), wait_for(point, {1 - point.p, luck, bias}),
                                   wait_for(point, {1 - point.p, luck, point.r * point.r * point.r})});
    if (point.until == Goal::local) return cycle;

    const int cells = point.n * point.k;
    const int half = cells / 2;
    const auto crowded = [&](int fewest, int most, std::initializer_list<double> chances) {
        const double majority = 2 * point.quorum - 1;
        const double tries = point.backing * std::max(majority * majority * cells * point.k / 2, 2.0);
        const double wait = if_unusual(tries * wait_for(point, chances), seen.mean);
        return if_felt(wait, chance_of_locusts(point, fewest, most), seen);
    };
    const double lucky = point.p * luck;
    const double paired = point.p * point.p;
    // With one locust more than stripes, or with one empty cell, no second can follow.
    return std::max({cycle, wait_for(point, {lucky, paired}), crowded(half + 2, cells - 2, {lucky, paired}),
                     crowded(half + 1, half + 1, {lucky, point.p * point.r}), crowded(cells - 1, cells - 1, {lucky})});
}

}  // namespace

Wait longest_wait(const Point& point, double mean, double trials) {
    const Seen seen{mean, trials};
    const double steps_a_cell = 1 / (1 - point.r);
    std::vector<Wait> waits{{steps_a_cell - 1, Cause::large_r}};
    // A random start can leave two locusts a whole track apart, where most trials have none.
    if (has_random_start(point))
        waits.push_back({steps_a_cell * point.n / 2 - mean, point.r > 0.5 ? Cause::large_r : Cause::long_track});
    waits.push_back({wait_from_tie(point, mean), Cause::lopsided});
    if (point.reversal > 0) waits.push_back({wait_for_reversals(point, seen), Cause::reversals});
    // What locks for good at p = 0, p = 1 or r = 0 is a trap beside them.
    if (needs_erratic_locusts(point)) {
        const double erratic = wait_for(point, {point.p});
        const double tracks = std::clamp<double>(point.k * (2 * point.quorum - 1) + 1, 2, point.k);  // To win over.
        constexpr double steps_a_fight = 3;
        waits.push_back(
            {std::max(erratic, if_unusual(tracks * tracks * (erratic + steps_a_fight), mean)), Cause::small_p});
        if (point.p < 1) waits.push_back({wait_for(point, {1 - point.p}), Cause::large_p});
        if (point.r > 0 && can_lock_if_steady(point)) waits.push_back({wait_for(point, {point.r}), Cause::small_r});
        waits.push_back({wait_for_two_events(point, seen), point.r > 1 - point.p ? Cause::small_r : Cause::large_p});
    }
    if (point.backing > 0) waits.push_back({steps_a_cell * wait_against_backing(point, seen), Cause::backing});
    return std::ranges::max(waits, {}, &Wait::steps);
}

bool needs_pilot(const Point& point) {
    if (point.max_steps != 0) return false;
    return point.backing > 0 || point.reversal > 0 ||
           limit_margin * wait_for_two_events(point, {1, max_trials}) > static_cast<double>(step_limit(point));
}

}  // namespace ringmarch::detail
