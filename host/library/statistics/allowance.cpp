#include "statistics/allowance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cell_rules/certain_time.hpp"
#include "model/start_law.hpp"
#include "model/traits.hpp"
#include "schema/goals.hpp"
#include "statistics/student.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

using Cause = Doubt::Cause;

/// What to try where the trials give no estimate of their need.
constexpr double blind_growth = 10;

/// How many steps a rare trial could lose.
struct Delay {
    double steps;
    Cause cause;
};

/// Headings of a and b locusts take a·b conflicts to settle, and (a - b)² / 4 more from a tie.
double delay_from_tie(double clockwise, double others, double mean) {
    if (clockwise == 0 || others == 0) return 0;
    const double steps_a_conflict = std::max(1.0, mean / (clockwise * others));
    return steps_a_conflict * (clockwise - others) * (clockwise - others) / 4;
}

double delay_from_tie(const Layout& layout, Goal goal, double mean) {
    double longest = 0;
    for (const std::string_view part :
         goal == Goal::local ? split(layout.text, '/') : std::vector<std::string_view>{layout.text}) {
        const auto count = [&](char locust) { return static_cast<double>(std::ranges::count(part, locust)); };
        longest = std::max(longest, delay_from_tie(count('>'), count('<'), mean));
    }
    return longest;
}

/// About how many locusts must agree with each other.
double locusts_to_agree(const Point& point) {
    return locust_moments(point).mean / (point.until == Goal::local ? point.k : 1);
}

/// Where most trials owe their end to a head start, one that loses it can take any time.
bool can_lose_head_start(const Point& point, double mean) {
    const double locusts = locusts_to_agree(point);
    const bool is_directed = names_a_heading(point.until);
    const Cell wanted = is_directed ? heading_of(point.until) : Cell::clockwise;
    const double lead = 2 * start_share(point, wanted) - 1;
    // Backing or a bias then holds the wrong consensus against reversals.
    const double bias = chance_to_win(point, wanted) - 0.5;
    if (is_directed && lead > -1 && (lead > 0 || bias > 0) && (point.backing > 0 || bias < 0)) return true;
    // Or most end before the start is forgotten, while from a tie reversals would outrun the conflicts.
    return (is_directed ? lead : std::abs(lead)) * std::sqrt(locusts) > 2 && point.reversal * mean < 0.1 &&
           point.reversal * locusts * locusts / 4 > 1;
}

double delay_by_reversals(const Point& point, double mean) {
    if (can_lose_head_start(point, mean)) return INFINITY;
    Point steady = point;
    steady.reversal = 0;
    // A reversal opens what would lock.
    const bool can_stick = point.until != Goal::local && point.k > 1 && (point.p == 1 || point.n <= 2);
    return can_end_never(steady) || can_stick ? 1 / point.reversal : 0;
}

Delay longest_delay(const Point& point, double mean) {
    const double steps_a_cell = 1 / (1 - point.r);
    std::vector<Delay> delays{{steps_a_cell - 1, Cause::large_r}};
    // A random start can leave two locusts a whole track apart, where most trials have none.
    if (has_random_start(point))
        delays.push_back({steps_a_cell * point.n / 2 - mean, point.r > 0.5 ? Cause::large_r : Cause::long_track});
    if (const auto* layout = std::get_if<Layout>(&point.start))
        delays.push_back({delay_from_tie(*layout, point.until, mean), Cause::lopsided});
    if (has_random_start(point)) {
        const double locusts = locusts_to_agree(point);
        const double clockwise = locusts * point.start_clockwise;
        delays.push_back({delay_from_tie(clockwise, locusts - clockwise, mean), Cause::lopsided});
    }
    if (point.reversal > 0) delays.push_back({delay_by_reversals(point, mean), Cause::reversals});
    // What locks for good at p = 0, p = 1 or r = 0 is a trap beside them, which only the rare event opens,
    // or a reversal.
    if (point.until != Goal::local && point.k > 1 && point.p > 0) {
        const auto wait_for = [&](double chance) { return 1 / std::max(chance, point.reversal); };
        // Against backing, an erratic locust must be lucky too, or have a second behind it.
        delays.push_back({wait_for(point.p * std::max(1 - point.backing, point.p)), Cause::small_p});
        if (point.p < 1) delays.push_back({wait_for(1 - point.p), Cause::large_p});
        if (point.r > 0 && can_lock_if_steady(point)) delays.push_back({wait_for(point.r), Cause::small_r});
    }
    const Delay longest = std::ranges::max(delays, {}, &Delay::steps);
    // A still longer trial would be censored, and no part of the mean.
    return {std::min(longest.steps, static_cast<double>(step_limit(point)) - mean), longest.cause};
}

/// Upward, to two digits.
std::uint64_t round_trials(double trials) {
    constexpr double most = 1e19;
    const auto wanted = static_cast<std::uint64_t>(std::ceil(std::min(trials, most)));
    std::uint64_t unit = 1;
    while (wanted / unit >= 100) unit *= 10;
    return (wanted + unit - 1) / unit * unit;
}

/// Wilson's bound on the share of trials that differ, each as far as it could go.
void allow_for_first_difference(Summary& summary, const Point& point, const Tally& tally, double factor) {
    const double time = summary.mean.value_or(0);
    const double share = factor * factor / (static_cast<double>(tally.finished) + factor * factor);
    summary.ci_low = time * (1 - share);
    summary.ci_high = time + share * std::max({longest_delay(point, time).steps, time, point.n / 2.0, 1.0});
    summary.doubt = {Cause::no_spread, round_trials(blind_growth * static_cast<double>(tally.trials())), true};
}

}  // namespace

double longest_wait(const Point& point, double mean) { return longest_delay(point, mean).steps; }

void allow_for_unmet_trials(Estimate& estimate, const Point& point, const Tally& tally, double confidence) {
    if (tally.finished < 2) return;
    Summary& summary = estimate.summary;
    const auto finished = static_cast<double>(tally.finished);
    const double factor = student_factor(tally.finished, confidence);
    const std::uint64_t longest = tally.highest_in(tally.histogram.back());
    if (!has_spread(tally)) {
        if (!is_time_certain(point, longest)) allow_for_first_difference(summary, point, tally, factor);
        return;
    }
    if (!summary.gain) return;  // The controls explain all, provably.

    // Each term is how far the mean would move, squared, for one more trial that is off by that many steps.
    const double weight = factor * factor / (finished * (finished - 1));
    const double plain_mean = summary.plain_mean.value_or(0);
    const auto two_more_like = [&, gain = *summary.gain](std::uint64_t steps) {
        const double deviation = static_cast<double>(steps) - plain_mean;
        return weight * 2 * deviation * deviation / gain;
    };
    const Delay delay = longest_delay(point, plain_mean);
    const double trapped = weight * delay.steps * delay.steps;
    const double above = trapped + two_more_like(longest);
    const double below = two_more_like(tally.histogram.front().steps);
    const double half_width = estimate.student_half_width;
    if (!is_worth_adding(std::max(above, below), half_width)) return;

    const double mean = summary.mean.value_or(0);
    const auto reach = [&](double extra) { return std::sqrt(half_width * half_width + extra); };
    if (is_worth_adding(above, half_width)) summary.ci_high = std::max(mean, 0.0) + reach(above);
    if (is_worth_adding(below, half_width)) summary.ci_low = std::max(mean - reach(below), 0.0);
    // The extra falls like 1 / F², and Student's h² like 1 / F; but at the floor it falls like 1 / F² too.
    const double growth = std::max(above, below) / (least_extra_share * half_width * half_width);
    summary.doubt = {2 * trapped > std::max(above, below) ? delay.cause : Cause::outliers,
                     round_trials((estimate.at_floor ? blind_growth : growth) * static_cast<double>(tally.trials())),
                     estimate.at_floor};
}

std::string_view cause_in_words(Doubt::Cause cause) {
    constexpr std::array<std::string_view, all_doubt_causes.size()> words{
        "rare long trials may be unmet as p is small",
        "rare long trials may be unmet as p is large",
        "rare long trials may be unmet as r is small",
        "rare long trials may be unmet as r is large",
        "rare long trials may be unmet as the tracks are long",
        "rare long trials may be unmet as the start is lopsided",
        "a few trials carry much of the spread",
        "every T so far is equal",
        "rare long trials may be unmet as locusts reverse"};
    return words.at(static_cast<std::size_t>(cause));
}

}  // namespace ringmarch::detail

std::string ringmarch::describe(const Doubt& doubt) {
    return fmt::format("{}; trials to settle it: {} {}", detail::cause_in_words(doubt.cause),
                       doubt.may_need_more ? "try" : "about", doubt.trials);
}
