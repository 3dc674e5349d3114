#include "cell_rules/cell_rules.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {
namespace {

/// Whether the censored trials are in a dead end: none has finished in the last nine tenths of the limit, though any
/// known trap would have opened by then.
bool seem_stuck(const Point& point, const Tally& tally) {
    if (!can_get_stuck(point) || tally.finished == 0 || 2 * tally.censored > tally.trials()) return false;
    const std::uint64_t limit = step_limit(point);
    return 10 * tally.highest_in(tally.histogram.back()) <= limit &&
           longest_wait(point, mean_of(tally)).steps <= static_cast<double>(limit);
}

/// A tally counts the trials that lock together with those that lose. So most have locked if under half of those that
/// should win have finished.
bool have_mostly_locked(const Point& point, const Tally& tally) {
    const Cell wanted = heading_of(point.until);
    const double winners = chance_to_win(point, wanted) > 0.5 ? 1 : start_share(point, wanted);
    return may_mostly_lock(point) &&
           2 * static_cast<double>(tally.finished) < winners * static_cast<double>(tally.trials());
}

/// How many of the censored trials would finish, at the least, if the point has a mean at all.
std::uint64_t fewest_late(const Unfinished& unfinished, const Tally& tally) {
    if (!unfinished.may_be_endless) return tally.censored;
    if (unfinished.may_have_lost || !is_mostly_unfinished(tally)) return 0;
    return std::min(tally.censored, (tally.trials() + 1) / 2 - tally.finished);
}

/// For the mean of the finished trials and of the late ones, had those finished at the step limit.
double lower_limit(const Unfinished& unfinished, const Tally& tally, double confidence) {
    const std::uint64_t late = fewest_late(unfinished, tally);
    if (tally.finished + late < 2) return 0;
    const auto finished = static_cast<double>(tally.finished);
    const auto trials = static_cast<double>(tally.finished + late);
    const double early_mean = tally.finished > 0 ? mean_of(tally) : 0;
    const double gap = static_cast<double>(unfinished.step_limit) - early_mean;
    const double mean = early_mean + gap * static_cast<double>(late) / trials;
    const double squares = (tally.finished > 0 ? squared_deviations(tally, early_mean) : 0) +
                           gap * gap * finished * static_cast<double>(late) / trials;
    const double factor = student_factor(tally.finished + late, confidence);
    // Wilson's bound, on a share of trials that end at once and have not been met.
    const double unmet = mean * factor * factor / (trials + factor * factor);
    return std::max(mean - std::sqrt(factor * factor * squares / (trials * (trials - 1)) + unmet * unmet), 0.0);
}

/// For `count` of `trials`, and up to `unknown` more of them.
Interval interval_with_unknown(std::uint64_t count, std::uint64_t unknown, std::uint64_t trials, double confidence) {
    Interval interval = interval_of_share(count, trials, confidence);
    if (unknown > 0) interval.high = interval_of_share(count + unknown, trials, confidence).high;
    return interval;
}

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

Unfinished unfinished_of(const Point& point, const Tally& tally) {
    if (tally.never + tally.censored == 0) return {};
    const bool may_have_lost = can_lose(point);
    return {.are_cut_short = tally.censored > 0 && !seem_stuck(point, tally),
            .are_typical = may_have_lost ? have_mostly_locked(point, tally) : is_mostly_unfinished(tally),
            .may_be_endless = can_end_never(point) || can_get_stuck(point),
            .may_have_lost = may_have_lost,
            .step_limit = step_limit(point)};
}

Unfinished unfinished_of(const Tally& tally) {
    return {.are_cut_short = tally.censored > 0, .are_typical = is_mostly_unfinished(tally), .may_have_lost = true};
}

Summary summary_without_mean(const Unfinished& unfinished, const Tally& tally, double confidence) {
    Summary summary;
    if (tally.finished > 0) summary.finished_mean = mean_of(tally);
    if (unfinished.are_cut_short && (unfinished.may_have_lost || 2 * tally.never <= tally.trials()))
        summary.ci_low = lower_limit(unfinished, tally, confidence);
    return summary;
}

Interval never_interval(const Unfinished& unfinished, const Tally& tally, double confidence) {
    const std::uint64_t ended = tally.finished + tally.never + tally.censored;
    return interval_with_unknown(tally.never, unfinished.may_be_endless ? tally.censored : 0, ended, confidence);
}

void add_shares(Summary& summary, const Unfinished& unfinished, const Tally& tally, double confidence) {
    if (tally.finished + tally.never + tally.censored > 0)
        summary.never = never_interval(unfinished, tally, confidence);
    const std::uint64_t late = unfinished.are_cut_short ? tally.censored : 0;
    if (tally.finished > 0)
        summary.clockwise = interval_with_unknown(tally.clockwise, late, tally.finished + late, confidence);
}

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
