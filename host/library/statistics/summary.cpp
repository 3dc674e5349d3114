#include <numeric>

#include "statistics/estimate.hpp"

namespace ringmarch {
namespace detail {
namespace {

constexpr double fewest_tail_trials = 50;
/// The tail must look exponential over this many times the trials that are fitted.
constexpr double tested_over_fitted = 4;
constexpr double most_standard_errors = 3;
/// The longest trial of an exponential tail passes ln(trials) by this, in units of 1 / rate, once in 1,100 times.
constexpr double most_overshoot = 7;

/// The first bin that at most `most` finished trials outlast.
std::size_t first_outlasted_by(const Tally& tally, double most) {
    std::uint64_t left = tally.finished;
    std::size_t index = 0;
    while (static_cast<double>(left -= tally.histogram[index].count) > most) ++index;
    return index;
}

/// The trials that outlast some step, as tosses of one coin: each period, a trial either ends or goes on.
struct Tosses {
    double endings = 0;
    double all = 0;

    [[nodiscard]] double chance() const { return endings / all; }
};

Tosses tosses_after(const Tally& tally, std::size_t index, double period) {
    const auto from = static_cast<double>(tally.highest_in(tally.histogram[index]));
    Tosses tosses;
    for (const Bin& bin : std::span(tally.histogram).subspan(index + 1)) {
        const double middle = static_cast<double>(bin.steps + tally.highest_in(bin)) / 2;
        tosses.endings += static_cast<double>(bin.count);
        tosses.all += static_cast<double>(bin.count) * (middle - from) / period;
    }
    return tosses;
}

/// Two segments that fill an even ring, for one, end only every second step.
double period_from(const Tally& tally, std::size_t index) {
    std::uint64_t period = 0;
    for (const Bin& bin : std::span(tally.histogram).subspan(index))
        period = std::gcd(period, bin.steps - tally.histogram[index].steps);
    return static_cast<double>(period);
}

/// Whether the chance of ending is the same in `fitted` as in the rest of `tested`.
bool has_one_chance(const Tosses& tested, const Tosses& fitted) {
    const Tosses earlier{tested.endings - fitted.endings, tested.all - fitted.all};
    const double variance = tested.chance() * (1 - tested.chance()) * (1 / earlier.all + 1 / fitted.all);
    return std::abs(earlier.chance() - fitted.chance()) <= most_standard_errors * std::sqrt(variance);
}

double widest_bin(const Tally& tally) {
    const std::uint64_t last = tally.histogram.back().steps;
    return static_cast<double>(tally.binning ? tally.binning->highest_beside(last) - last + 1 : 1);
}

/// Fits a geometric law to the slowest finished trials. `docs/statistics.md` gives the rule and its reasons.
std::optional<Tail> tail_of(const Tally& tally) {
    if (tally.censored > 0 || tally.finished == 0) return std::nullopt;
    // A fixed share would keep the bias of the faster modes while its standard error shrank.
    const double most_fitted = portable(std::pow(static_cast<double>(tally.finished), 2.0 / 3)) / 2;
    const std::size_t start = first_outlasted_by(tally, most_fitted);
    if (start == 0) return std::nullopt;
    const std::size_t test_start = std::min(first_outlasted_by(tally, tested_over_fitted * most_fitted), start - 1);
    const double width = widest_bin(tally);
    const double period = width > 1 ? 1 : period_from(tally, test_start);
    const Tosses fitted = tosses_after(tally, start, period);
    if (fitted.endings < fewest_tail_trials || fitted.endings >= fitted.all) return std::nullopt;
    if (!has_one_chance(tosses_after(tally, test_start, period), fitted)) return std::nullopt;

    const double chance = fitted.chance();
    const double rate = portable(-std::log1p(-chance)) / period;
    const double furthest = static_cast<double>(tally.histogram.back().steps - tally.histogram[start].steps) - period;
    if (rate * furthest > portable(std::log(fitted.endings)) + most_overshoot) return std::nullopt;
    const double sampling = std::sqrt(chance / (fitted.all * (1 - chance))) / period;
    // Trials crowd the low end of a wide bin, and may all be even or odd.
    const double binning = width > 1 ? rate * rate * (rate * width * width / 12 + 0.5) : 0;
    return Tail{rate, std::sqrt(sampling * sampling + binning * binning)};
}

/// The fewest trials that make up `share` of all. The product alone would give 8 for 0.07 of 100.
std::uint64_t rank_of_share(double share, std::uint64_t trials) {
    const auto all = static_cast<double>(trials);
    const double rank = std::floor(share * all);
    return static_cast<std::uint64_t>(rank / all >= share ? rank : rank + 1);
}

Summary with_law_of_times(Summary summary, const Unfinished& unfinished, const Tally& tally, double confidence) {
    summary.quantiles = quantiles_of(tally, default_quantiles, confidence);
    summary.median = summary.quantiles[0].steps;
    summary.q90 = summary.quantiles[1].steps;
    summary.q99 = summary.quantiles[2].steps;
    add_shares(summary, unfinished, tally, confidence);
    summary.tail = tail_of(tally);
    return summary;
}

}  // namespace
}  // namespace detail

void detail::require_quantiles(std::span<const double> shares) {
    if (shares.size() > max_quantiles)
        throw ParameterError({"quantiles"}, fmt::format("{} are past the limit of {}", shares.size(), max_quantiles));
    for (const double share : shares) require_share("quantiles", share);
}

std::vector<Quantile> quantiles_of(const Tally& tally, std::span<const double> shares, double confidence) {
    detail::require_quantiles(shares);
    detail::require_share("confidence", confidence);
    std::vector<std::uint64_t> reached;
    reached.reserve(tally.histogram.size());
    for (const Bin& bin : tally.histogram) reached.push_back((reached.empty() ? 0 : reached.back()) + bin.count);
    const auto edge_at = [&](std::uint64_t rank, bool upper) -> std::optional<std::uint64_t> {
        const auto found = std::ranges::lower_bound(reached, rank);
        if (found == reached.end()) return std::nullopt;
        const Bin& bin = tally.histogram[found - reached.begin()];
        return upper ? tally.highest_in(bin) : bin.steps;
    };
    std::vector<Quantile> quantiles;
    for (const double share : shares) {
        Quantile& quantile = quantiles.emplace_back(Quantile{share});
        if (tally.finished == 0) continue;
        const detail::Ranks ranks = detail::ranks_around(share, tally.trials(), confidence);
        quantile.steps = edge_at(detail::rank_of_share(share, tally.trials()), true);
        quantile.ci_low = ranks.low > 0 ? edge_at(ranks.low, false) : 0;
        quantile.ci_high = edge_at(ranks.high, true);
    }
    return quantiles;
}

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
    return detail::with_law_of_times(unfinished.leave_a_mean()
                                         ? detail::plain_estimate(tally, confidence).summary
                                         : detail::summary_without_mean(unfinished, tally, confidence),
                                     unfinished, tally, confidence);
}

}  // namespace ringmarch
