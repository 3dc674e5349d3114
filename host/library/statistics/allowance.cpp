#include "statistics/allowance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cell_rules/certain_time.hpp"
#include "model/traps.hpp"
#include "statistics/student.hpp"

namespace ringmarch::detail {
namespace {

using Cause = Doubt::Cause;

/// What to try where the trials give no estimate of their need.
constexpr double blind_growth = 10;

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
    summary.ci_high = time + share * std::max({longest_wait(point, time, static_cast<double>(tally.finished)).steps,
                                               time, point.n / 2.0, 1.0});
    summary.doubt = {Cause::no_spread, round_trials(blind_growth * static_cast<double>(tally.trials())), true};
}

}  // namespace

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
    const Wait wait = longest_wait(point, plain_mean, finished);
    const double trapped = weight * wait.steps * wait.steps;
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
    summary.doubt = {2 * trapped > std::max(above, below) ? wait.cause : Cause::outliers,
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
        "rare long trials may be unmet as locusts reverse",
        "rare long trials may be unmet as backing is strong"};
    return words.at(static_cast<std::size_t>(cause));
}

}  // namespace ringmarch::detail

std::string ringmarch::describe(const Doubt& doubt) {
    return fmt::format("{}; trials to settle it: {} {}", detail::cause_in_words(doubt.cause),
                       doubt.may_need_more ? "try" : "about", doubt.trials);
}
