#include "statistics/unfinished.hpp"

#include <algorithm>
#include <cmath>

#include "model/start_law.hpp"
#include "model/traits.hpp"
#include "model/traps.hpp"
#include "statistics/plain.hpp"
#include "statistics/student.hpp"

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

}  // namespace ringmarch::detail
