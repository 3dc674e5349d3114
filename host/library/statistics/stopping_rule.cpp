#include "statistics/stopping_rule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "statistics/controlled.hpp"
#include "statistics/estimate.hpp"
#include "statistics/unfinished.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t first_checkpoint = 1024;
/// With fewer, the spread of a skewed T is too unsure to stop on.
constexpr std::uint64_t fewest_finished = 1000;
/// After this many trials without a mean or without a second value of T, a point gives up. Before, an interval
/// that only the floor keeps open does not count.
constexpr std::uint64_t patience = 8192;

/// How many times its trials so far a point seems to need; nothing while there is too little to go on.
std::optional<double> growth_needed(const Point& point, const Tally& tally, const Demand& demand,
                                    std::uint64_t fewest = fewest_finished) {
    if (tally.finished < fewest || !has_spread(tally)) return std::nullopt;
    const auto [summary, student_half_width, at_floor] = estimate(point, tally, demand.estimator, demand.confidence);
    const double mean = summary.mean.value_or(0);
    if (mean <= 0) return std::nullopt;
    const auto trials = static_cast<double>(tally.trials());
    const double wanted = demand.precision.value_or(0) * mean;
    const double excess = std::max(summary.ci_high.value_or(0) - mean, mean - summary.ci_low.value_or(0)) / wanted;
    // The floor and the allowance fall like 1 / N, and a true spread like its root.
    if (at_floor) return std::max(excess, patience / trials);
    if (!summary.doubt) return excess * excess;
    const double spread = (student_half_width / wanted) * (student_half_width / wanted);
    const double with_allowance = (spread + std::sqrt(spread * spread + 4 * (excess * excess - spread))) / 2;
    return std::min(with_allowance, std::max(spread, static_cast<double>(summary.doubt->trials) / trials));
}

/// The controls may start to count at any checkpoint, and the need then falls by their gain.
bool need_may_fall(const Point& point, const Tally& tally, const Demand& demand) {
    return demand.estimator == Estimator::controlled && hindrance_to_controls(point, tally);
}

}  // namespace

std::uint64_t checkpoint_from(std::uint64_t trials) {
    if (trials <= first_checkpoint) return first_checkpoint;
    const std::uint64_t stride = std::bit_floor(trials) / 4;
    return (trials + stride - 1) / stride * stride;
}

std::uint64_t checkpoint_after(std::uint64_t trials, const Demand& demand) {
    return std::min(checkpoint_from(trials + 1), demand.trials);
}

Verdict judge_precision(const Point& point, const Tally& tally, const Demand& demand) {
    const std::optional<double> growth = growth_needed(point, tally, demand);
    if (growth && *growth <= 1) return Verdict::precise;
    const Unfinished unfinished = unfinished_of(point, tally);
    // No further trial makes up for one that was cut short.
    if (unfinished.are_cut_short) return Verdict::no_mean;
    if (tally.trials() >= patience) {
        if (tally.finished == 0 || !unfinished.leave_a_mean()) return Verdict::no_mean;
        if (tally.finished >= fewest_finished && !has_spread(tally)) {
            const bool is_exact = !estimate(point, tally, Estimator::plain, demand.confidence).summary.doubt;
            return is_exact ? Verdict::precise : Verdict::all_equal;
        }
    }
    return tally.trials() >= demand.trials ? Verdict::capped : Verdict::go_on;
}

std::uint64_t next_checkpoint(const Point& point, const Tally& tally, const Demand& demand) {
    // Checkpoints below half the estimated need are all but sure to fail, and each one drains the engines.
    constexpr double longest_leap = 64;
    const double growth = growth_needed(point, tally, demand).value_or(0);
    const double leap = std::min(growth / 2, need_may_fall(point, tally, demand) ? 2 : longest_leap);
    const auto leapt = static_cast<std::uint64_t>(leap * static_cast<double>(tally.trials()));
    return std::min(checkpoint_from(std::max(leapt, tally.trials() + 1)), demand.trials);
}

double likely_trials(const Point& point, const Tally& tally, const Demand& demand) {
    constexpr std::uint64_t enough_for_a_guess = 8;
    const bool is_plain = demand.estimator == Estimator::plain;
    const double growth =
        growth_needed(point, tally, demand, is_plain ? enough_for_a_guess : fewest_fitted_trials).value_or(0);
    return std::min(growth * static_cast<double>(tally.trials()), static_cast<double>(demand.trials));
}

std::uint64_t likely_last_checkpoint(const Point& point, const Tally& tally, const Demand& demand) {
    if (need_may_fall(point, tally, demand)) return 0;
    return std::min(checkpoint_from(static_cast<std::uint64_t>(likely_trials(point, tally, demand))), demand.trials);
}

}  // namespace ringmarch::detail
