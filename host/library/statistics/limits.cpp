#include <bit>

#include "statistics/estimate.hpp"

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

constexpr std::uint64_t first_limit = 10'000;
// In the units of `work_of_step`, of which one core does some 5e8 a second.
constexpr double most_pilot_work = 1e9;
constexpr double most_trial_work = 2e9;
/// What a step costs beside its words.
constexpr double words_of_overhead = 2;

}  // namespace

std::uint64_t checkpoint_from(std::uint64_t trials) {
    if (trials <= first_checkpoint) return first_checkpoint;
    const std::uint64_t stride = std::bit_floor(trials) / 4;
    return (trials + stride - 1) / stride * stride;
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

Pilot::Pilot(Point point)
    : point_(std::move(point)),
      least_limit_(step_limit(point_)),
      step_work_(work_of_step(point_) * (1 + words_of_overhead / words_of_arena(point_))) {
    point_.max_steps = first_limit;
    Tally unstarted;
    const bool could_raise = can_afford(unstarted, 10 * least_limit_);
    unstarted.censored = trials.size();
    if (!could_raise || !can_afford(unstarted, first_limit)) conclude(least_limit_);
}

void Pilot::take(const Tally& tally) {
    std::uint64_t& limit = point_.max_steps;
    if (unfinished_of(point_, tally).are_cut_short) {
        // Without hope of a mean, a higher limit would only make the run slow.
        if (!can_afford(tally, 10 * limit)) return conclude(least_limit_);
        limit *= 10;
        return;
    }
    const bool any_finished = tally.finished > 0;
    const double longest = std::max(any_finished ? static_cast<double>(tally.histogram.back().steps) : 0,
                                    longest_wait(point_, any_finished ? mean_of(tally) : 0).steps);
    while (static_cast<double>(limit) < limit_margin * longest && can_afford(tally, 10 * limit)) limit *= 10;
    conclude(limit);
}

bool Pilot::can_afford(const Tally& tally, std::uint64_t limit) const {
    const StepCount steps = tally.steps + StepCount{tally.censored} * limit;
    return limit <= max_step_limit && static_cast<double>(steps) * step_work_ <= most_pilot_work &&
           static_cast<double>(limit) * step_work_ <= most_trial_work;
}

}  // namespace ringmarch::detail
