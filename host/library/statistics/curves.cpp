#include "ringmarch/curves.hpp"

#include "rules/reading.hpp"
#include "statistics/estimate.hpp"
#include "statistics/tally.hpp"

namespace ringmarch {
namespace detail {
namespace {

struct Measure {
    std::uint64_t unit = 1;  ///< The integer that stands for 1.
    double highest = INFINITY;
    double grain = 1;          ///< By about how much one locust or one event changes it.
    bool starts_alike = true;  ///< Every trial provably has the same value at t = 0,
    bool stays_alike = false;  ///< or at every step.
    int lowest = 0;            ///< What the integer 0 stands for.
    /// For a count, which has no highest value: about how far one odd trial can get by step t is the lesser of
    /// `most_a_step` t and `burst` + `drift` t.
    double most_a_step = INFINITY;
    double burst = 0;
    double drift = 0;
    double odd_share = 0.1;  ///< Where more of the trials have counted, they show how far they get.

    [[nodiscard]] double reach_by(std::uint64_t step) const {
        const double steps = static_cast<double>(std::max<std::uint64_t>(step, 1));
        return std::max(2 * grain, std::min(most_a_step * steps, burst + drift * steps));
    }
};

/// By `curve_index`.
using Measures = std::array<Measure, all_observables.size()>;

Measures measures_of(const Point& point) {
    const Traits traits = traits_of(point);
    const std::optional<int> locusts = fixed_locusts(point);
    const bool is_fixed = !has_random_start(point);
    const bool is_full = locusts ? locusts == point.n * point.k : point.n <= 2 || point.start == Start{Density{1}};
    const bool is_still = is_full || locusts == 0;
    const bool starts_united = !can_start_opposed(point);
    const bool keeps_headings = point.reversal == 0 || locusts == 0;
    const bool is_united = starts_united && (keeps_headings || locusts == 1);
    const bool never_meet = is_united || point.n == 1;
    const bool agree_alike = is_fixed || starts_united;
    const bool leads_alike = is_fixed || locusts == 0 || point.start_clockwise == 0 || point.start_clockwise == 1;
    const bool never_dodge = is_still || never_meet || !traits.rational_switches;
    const bool never_stray = is_still || !traits.erratic_switches;
    const bool tracks_start_alike = is_fixed || is_still || (locusts && point.k == 1);
    const double many = std::max(locust_moments(point).mean, 2.0);
    const double one_locust = 2 / many;
    // A step's tries at a switch, and its reversals. Each can bring a dissenter to a track.
    const double tries = traits.erratic_switches ? point.p * many : 0;
    const double turns = point.reversal * many;
    // One dissenter may draw level with all that it can reach, and a tie of m locusts takes m² / 4 conflicts.
    const double rivals = traits.erratic_switches ? many : many / point.k;

    Measures measures;
    const auto set = [&](Observable observable, Measure measure) { measures.at(curve_index(observable)) = measure; };
    set(Observable::order, {whole_share, 1, one_locust, agree_alike, is_united});
    set(Observable::local_order, {whole_share, 1, one_locust, agree_alike, never_meet});
    set(Observable::consensus, {1, 1, 1, agree_alike, is_united});
    set(Observable::segments, {1, INFINITY, 2, agree_alike, never_meet});
    set(Observable::mixed_tracks, {1, static_cast<double>(point.k), 1, agree_alike, never_meet});
    set(Observable::moved, {whole_share, 1, one_locust, true, is_still || (locusts == 1 && traits.steady_march)});
    set(Observable::conflicts, {.stays_alike = never_meet,
                                .most_a_step = many / 2,
                                .burst = rivals * rivals / 2,
                                .drift = turns * rivals,
                                .odd_share = 1});
    set(Observable::rational_switches,
        {.stays_alike = never_dodge, .most_a_step = many, .burst = rivals, .drift = 2 * (tries + turns)});
    set(Observable::erratic_switches, {.stays_alike = never_stray, .drift = tries});
    set(Observable::occupancy, {static_cast<std::uint64_t>(point.n), 1, 1.0 / point.n, tracks_start_alike,
                                tracks_start_alike && never_dodge && never_stray});
    set(Observable::lead, {whole_share / 2, 1, one_locust, leads_alike, leads_alike && keeps_headings && never_meet,
                           locusts == 0 ? 0 : -1});
    return measures;
}

}  // namespace
}  // namespace detail

namespace {

using detail::Measure;

/// Student's would have no width for as long as no trial has agreed, or once all have.
Interval interval_of_consensus(std::uint64_t count, std::uint64_t trials, double factor, double confidence) {
    const double share = static_cast<double>(count) / static_cast<double>(trials);
    const double pull = factor * factor / static_cast<double>(trials);
    const double centre = (share + pull / 2) / (1 + pull);
    const double half_width = std::sqrt(pull * share * (1 - share) + pull * pull / 4) / (1 + pull);
    // Wilson's own end stays too far from a bound that only a few trials have left.
    constexpr std::uint64_t few = 3;
    return {count > few ? centre - half_width : interval_of_share(count, trials, confidence).low,
            trials - count > few ? centre + half_width : interval_of_share(count, trials, confidence).high};
}

/// Student's, with room on each side for a few trials unlike any that were met.
Interval interval_of_reading(const Measure& measure, std::uint64_t step, double mean, double se, double trials,
                             double factor) {
    const double half_width = factor * se;
    // Where most trials sit at a bound, or nearly all agree, the others could be anywhere.
    const double stddev = se * std::sqrt(trials);
    const bool is_piled =
        stddev < measure.grain / 4 || std::min(mean - measure.lowest, measure.highest - mean) < stddev;
    const bool are_odd = mean * mean <= measure.odd_share * (mean * mean + stddev * stddev);
    const double one_count = are_odd ? measure.reach_by(step) : 2 * measure.grain;
    const double to_top = std::isinf(measure.highest) ? one_count : measure.highest - mean;
    const auto reach = [&](double distance) {
        const double shift = factor * factor * std::max(is_piled ? distance : 0, measure.grain) / trials;
        return detail::is_worth_adding(shift * shift, half_width) ? std::sqrt(half_width * half_width + shift * shift)
                                                                  : half_width;
    };
    return {mean - reach(mean - measure.lowest), mean + reach(to_top)};
}

std::vector<Reading> readings_of(const Point& point, const Tally& tally, Observable observable, int track,
                                 const Measure& measure, double confidence) {
    using detail::BigInteger;
    const auto& [at, trials, sums] = tally.observed;
    detail::require_share("confidence", confidence);
    if (at.empty() || sums.size() != (trials > 0 ? at.size() * curve_count(point.k) : 0))
        throw InputError("the tally holds no observation of this point");

    const BigInteger all_units = BigInteger(measure.unit) * trials;
    const double factor = trials > 1 ? detail::student_factor(trials, confidence) : 0;
    const auto samples = static_cast<double>(trials);
    std::vector<Reading> curve;
    curve.reserve(at.size());
    for (std::size_t stop = 0; stop < at.size(); ++stop) {
        Reading& reading = curve.emplace_back(Reading{at[stop]});
        if (trials == 0) continue;
        const PowerSums& own = sums[stop * curve_count(point.k) + curve_index(observable, track)];
        if (own == detail::unread) continue;
        const BigInteger sum = own.values;
        const double mean = detail::ratio_of(sum + all_units * measure.lowest, all_units);
        reading.mean = mean;
        if (trials == 1) continue;
        const double se = std::sqrt(
            detail::ratio_of(detail::big_of(own.squares) * trials - sum * sum, all_units * all_units * (trials - 1)));
        const bool is_exact = measure.stays_alike || (measure.starts_alike && at[stop] == 0);
        Interval interval{mean, mean};
        if (observable == Observable::consensus) {
            const auto count = static_cast<std::uint64_t>(std::min<__uint128_t>(own.values, trials));
            interval = interval_of_consensus(count, trials, factor, confidence);
        } else if (se > 0 || !is_exact) {
            interval = interval_of_reading(measure, at[stop], mean, se, samples, factor);
        }
        reading.se = se;
        reading.stddev = se * std::sqrt(samples);
        reading.ci_low = std::max<double>(interval.low, measure.lowest);
        reading.ci_high = std::min(interval.high, measure.highest);
    }
    return curve;
}

}  // namespace

std::vector<Reading> curve_of(const Point& point, const Tally& tally, Observable observable, int track,
                              double confidence) {
    const int tracks = observable == Observable::occupancy ? point.k : 1;
    detail::require_parameter(track >= 0 && track < tracks, "track", track,
                              fmt::format("must be from 0 to {} for {}", tracks - 1, name_of(observable)));
    return readings_of(point, tally, observable, track, detail::measures_of(point).at(curve_index(observable)),
                       confidence);
}

std::vector<Curve> curves_of(const Point& point, const Tally& tally, double confidence) {
    const detail::Measures measures = detail::measures_of(point);
    std::vector<Curve> curves(curve_count(point.k));
    for (const Observable observable : all_observables) {
        const bool by_track = observable == Observable::occupancy;
        for (int track = 0; track < (by_track ? point.k : 1); ++track) {
            curves[curve_index(observable, track)] = {
                observable, by_track ? std::optional(track) : std::nullopt,
                readings_of(point, tally, observable, track, measures.at(curve_index(observable)), confidence)};
        }
    }
    return curves;
}

std::vector<Curve> listed_curves_of(const Point& point, const Tally& tally, double confidence) {
    std::vector<Curve> curves = curves_of(point, tally, confidence);
    std::erase_if(curves, [&](const Curve& curve) { return !detail::has_curve(tally.observed, curve.observable); });
    std::ranges::stable_sort(curves, {}, &Curve::observable);
    return curves;
}

}  // namespace ringmarch
