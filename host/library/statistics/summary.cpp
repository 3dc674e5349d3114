#include "ringmarch/summary.hpp"

#include <algorithm>

#include "model/require.hpp"
#include "model/traits.hpp"
#include "statistics/allowance.hpp"
#include "statistics/binomial.hpp"
#include "statistics/controlled.hpp"
#include "statistics/estimate.hpp"
#include "statistics/tail.hpp"
#include "statistics/unfinished.hpp"

namespace ringmarch {
namespace {

Summary with_law_of_times(Summary summary, const detail::Unfinished& unfinished, const Tally& tally,
                          double confidence) {
    summary.quantiles = quantiles_of(tally, default_quantiles, confidence);
    summary.median = summary.quantiles[0].steps;
    summary.q90 = summary.quantiles[1].steps;
    summary.q99 = summary.quantiles[2].steps;
    detail::add_shares(summary, unfinished, tally, confidence);
    summary.tail = detail::tail_of(tally);
    return summary;
}

}  // namespace

detail::Estimate detail::estimate(const Point& point, const Tally& tally, Estimator estimator, double confidence) {
    require_share("confidence", confidence);
    if (const Unfinished unfinished = unfinished_of(point, tally); !unfinished.leave_a_mean())
        return {summary_without_mean(unfinished, tally, confidence)};
    Estimate mean = plain_estimate(tally, confidence);
    if (estimator == Estimator::controlled && !hindrance_to_controls(point, tally))
        apply_controls(mean, point, tally, confidence);
    allow_for_unmet_trials(mean, point, tally, confidence);
    if (estimates_disagree(mean.summary)) {
        // One of the two has not met some kind of trial, and nothing tells which.
        Summary& summary = mean.summary;
        const Summary plain = estimate(point, tally, Estimator::plain, confidence).summary;
        summary.ci_low = std::min(summary.ci_low, plain.ci_low);
        summary.ci_high = std::max(summary.ci_high, plain.ci_high);
    }
    return mean;
}

Summary detail::summary_of(const Point& point, const Tally& tally, Estimator estimator, double confidence) {
    return with_law_of_times(estimate(point, tally, estimator, confidence).summary, unfinished_of(point, tally), tally,
                             confidence);
}

Interval interval_of_share(std::uint64_t count, std::uint64_t trials, double confidence) {
    detail::require_share("confidence", confidence);
    detail::require_parameter(trials > 0, "trials", trials, "must be at least 1");
    detail::require_parameter(count <= trials, "count", count, fmt::format("must be at most the {} trials", trials));
    return detail::clopper_pearson(count, trials, confidence);
}

Summary summarise_plain(const Point& point, const Tally& tally, double confidence) {
    validate(point);
    return detail::summary_of(point, tally, Estimator::plain, confidence);
}

Summary summarise_controlled(const Point& point, const Tally& tally, double confidence) {
    validate(point);
    return detail::summary_of(point, tally, Estimator::controlled, confidence);
}

bool has_known_controls(const Point& point) { return detail::traits_of(point).fair_coins; }

Summary summarise(const Tally& tally, double confidence) {
    detail::require_share("confidence", confidence);
    const detail::Unfinished unfinished = detail::unfinished_of(tally);
    return with_law_of_times(unfinished.leave_a_mean() ? detail::plain_estimate(tally, confidence).summary
                                                       : detail::summary_without_mean(unfinished, tally, confidence),
                             unfinished, tally, confidence);
}

}  // namespace ringmarch
