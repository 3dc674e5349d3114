#include "statistics/stopping_rule.hpp"

#include <algorithm>
#include <bit>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t first_checkpoint = 1024;
/// With fewer, the spread of a skewed T is too unsure to stop on.
constexpr std::uint64_t fewest_finished = 1000;
/// After this many trials without a finish or without a second value of T, a point gives up.
constexpr std::uint64_t patience = 8192;

/// The interval's half-width over the wanted one; nothing while there is too little to go on.
std::optional<double> excess_width(const Tally& tally, const Demand& demand, std::uint64_t fewest = fewest_finished) {
    if (tally.finished < fewest || tally.histogram.size() < 2) return std::nullopt;
    const Summary summary = summarise(tally, demand.confidence);
    const double mean = summary.mean.value_or(0);
    return (summary.ci_high.value_or(0) - mean) / (demand.precision.value_or(0) * mean);
}

}  // namespace

std::uint64_t checkpoint_from(std::uint64_t trials) {
    if (trials <= first_checkpoint) return first_checkpoint;
    const std::uint64_t stride = std::bit_floor(trials) / 4;
    return (trials + stride - 1) / stride * stride;
}

Verdict judge_precision(const Tally& tally, const Demand& demand) {
    const std::optional<double> excess = excess_width(tally, demand);
    if (excess && *excess <= 1) return Verdict::precise;
    if (tally.trials() >= patience) {
        if (tally.finished == 0) return Verdict::none_finish;
        if (tally.finished >= fewest_finished && tally.histogram.size() == 1) return Verdict::all_equal;
    }
    return tally.trials() >= demand.trials ? Verdict::capped : Verdict::go_on;
}

std::uint64_t next_checkpoint(const Tally& tally, const Demand& demand) {
    // Checkpoints below half the estimated need are all but sure to fail, and each one drains the engines.
    constexpr double longest_leap = 64;
    const double excess = excess_width(tally, demand).value_or(0);
    const double leap = std::min(excess * excess / 2, longest_leap);
    const auto leapt = static_cast<std::uint64_t>(leap * static_cast<double>(tally.trials()));
    return std::min(checkpoint_from(std::max(leapt, tally.trials() + 1)), demand.trials);
}

double likely_trials(const Tally& tally, const Demand& demand) {
    constexpr std::uint64_t enough_for_a_guess = 8;
    const double excess = excess_width(tally, demand, enough_for_a_guess).value_or(0);
    return std::min(excess * excess * static_cast<double>(tally.trials()), static_cast<double>(demand.trials));
}

}  // namespace ringmarch::detail
