#include "experiment/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ringmarch/curves.hpp"
#include "rules/columns.hpp"
#include "statistics/big_integer.hpp"

namespace ringmarch::detail {
namespace {

constexpr auto outcome_counts =
    std::to_array<std::pair<const char*, std::uint64_t Tally::*>>({{"finished", &Tally::finished},
                                                                   {"never", &Tally::never},
                                                                   {"censored", &Tally::censored},
                                                                   {"clockwise", &Tally::clockwise}});

std::uint64_t count_at(const Tally& tally, std::uint64_t steps) {
    const auto found = std::ranges::lower_bound(tally.histogram, steps, {}, &Bin::steps);
    return found != tally.histogram.end() && found->steps == steps ? found->count : 0;
}

/// The first count that `fits(stored, found)` refuses.
Difference differing_count(const Tally& stored, const Tally& found, const auto& fits) {
    const auto words = [&](const std::string& name, std::uint64_t kept, std::uint64_t again) {
        return fmt::format("the store has {} {}, and the {} that were run again have {}", kept, name, found.trials(),
                           again);
    };
    for (const auto& [name, count] : outcome_counts) {
        if (!fits(stored.*count, found.*count))
            return words(fmt::format("{} trials", name), stored.*count, found.*count);
    }
    // The counts are of equally many trials or fewer, so a bin that only the store has shows in another.
    for (const Bin& bin : found.histogram) {
        if (const std::uint64_t kept = count_at(stored, bin.steps); !fits(kept, bin.count))
            return words(fmt::format("trials with T = {}", bin.steps), kept, bin.count);
    }
    if (stored.longest == found.longest) return std::nullopt;
    const LongestTrial kept = stored.longest.value_or(LongestTrial{});
    const LongestTrial again = found.longest.value_or(LongestTrial{});
    return fmt::format("the longest trial is {} with T = {} in the store, and {} with T = {} when run again",
                       kept.trial, kept.steps, again.trial, again.steps);
}

/// The first sum that `fits(stored, found)` refuses.
Difference differing_reading(const Record& record, const Tally& found, const auto& fits) {
    const Observations& stored = record.tally.observed;
    const auto differing = std::ranges::mismatch(stored.sums, found.observed.sums, fits).in1;
    if (differing == stored.sums.end()) return std::nullopt;
    const auto index = static_cast<std::size_t>(differing - stored.sums.begin());
    const std::size_t curves = curve_count(record.point.k);
    const auto* observable = std::ranges::find(all_observables, std::min(index % curves, curve_count(0)),
                                               [](Observable one) { return curve_index(one); });
    return fmt::format("the sums of {} differ at t = {}", name_of(*observable), stored.at[index / curves]);
}

/// How far chance can take a sample's mean of values from 0 to 1, or its distribution function anywhere, from that of
/// all trials. By Hoeffding's and by Massart's inequality, it goes further less than once in 10^15 times.
double most_by_chance(const Tally& sample) { return std::sqrt(18 / static_cast<double>(sample.trials())); }

Difference unlike_outcomes(const Record& record, const Tally& sample) {
    const Tally& stored = record.tally;
    const auto unlike = [&](const std::string& name, std::uint64_t kept, std::uint64_t again) -> Difference {
        const double whole = static_cast<double>(kept) / static_cast<double>(stored.trials());
        const double part = static_cast<double>(again) / static_cast<double>(sample.trials());
        if (std::abs(whole - part) <= most_by_chance(sample)) return std::nullopt;
        return fmt::format("{:.1f}% of the stored trials are {}, and {:.1f}% of those that were run again", 100 * whole,
                           name, 100 * part);
    };
    for (const auto& [name, count] : outcome_counts) {
        if (Difference difference = unlike(name, stored.*count, sample.*count)) return difference;
    }
    std::uint64_t kept = 0;
    std::uint64_t again = 0;
    for (const Bin& bin : stored.histogram) {
        kept += bin.count;
        again += count_at(sample, bin.steps);
        if (unlike("", kept, again))
            return unlike(fmt::format("finished by step {}", stored.highest_in(bin)), kept, again);
    }
    return std::nullopt;
}

Difference unlike_readings(const Record& record, const Tally& sample) {
    using enum Observable;
    for (const Observable share : {order, local_order, consensus, moved}) {
        const std::vector<Reading> whole = curve_of(record.point, record.tally, share);
        const std::vector<Reading> part = curve_of(record.point, sample, share);
        for (std::size_t stop = 0; stop < whole.size(); ++stop) {
            const double kept = whole[stop].mean.value_or(0);
            const double again = part[stop].mean.value_or(0);
            if (std::abs(kept - again) <= most_by_chance(sample)) continue;
            return fmt::format("{} at t = {} is {:.3g} in the store, and {:.3g} in the trials that were run again",
                               name_of(share), whole[stop].t, kept, again);
        }
    }
    return std::nullopt;
}

}  // namespace

Difference contradiction_in(const Record& record) {
    const Tally& tally = record.tally;
    if (kind_of(tally) != ExperimentKind::times) return std::nullopt;
    if (tally.longest && (tally.longest->seed != record.seed || !record.done.contains(tally.longest->trial)))
        return "its longest trial is not one of its trials";
    BigInteger lowest = 0;
    BigInteger highest = 0;
    BigInteger squares = 0;
    for (const Bin& bin : tally.histogram) {
        lowest += BigInteger(bin.steps) * bin.count;
        highest += BigInteger(tally.highest_in(bin)) * bin.count;
        squares += BigInteger(bin.steps) * bin.steps * bin.count;
    }
    const BigInteger times = tally.binning ? BigInteger(tally.binning->times) : lowest;
    if (tally.binning) squares = big_of(tally.binning->squares);
    if (times < lowest || times > highest) return "its histogram does not add up to its sum of T";
    const BigInteger limit = step_limit(record.point);
    const BigInteger steps_of_never = BigInteger(tally.steps) - times - limit * tally.censored;
    if (steps_of_never < 0 || steps_of_never > limit * tally.never) return "its trials do not add up to its steps";
    if (record.counted.empty() || record.counted != record.done) return std::nullopt;
    const auto sum = [&](int column) { return big_of(tally.controls.products[product_index(Column::time, column)]); };
    if (sum(Column::one) == times && sum(Column::time) == squares) return std::nullopt;
    return "its histogram does not add up to the sums that its controls have";
}

Difference difference_from_whole(const Record& record, const Tally& again) {
    const Tally& stored = record.tally;
    if (stored == again) return std::nullopt;
    if (Difference count = differing_count(stored, again, std::equal_to{})) return count;
    if (Difference reading = differing_reading(record, again, std::equal_to{})) return reading;
    return stored.controls != again.controls ? "the sums of the controls differ" : "the sums of the steps differ";
}

Difference difference_from_sample(const Record& record, const Tally& sample) {
    const auto holds_sums = [](const PowerSums& kept, const PowerSums& found) {
        return kept.values >= found.values && big_of(kept.squares) >= big_of(found.squares);
    };
    if (Difference count = differing_count(record.tally, sample, std::greater_equal{})) return count;
    if (Difference reading = differing_reading(record, sample, holds_sums)) return reading;
    return by_kind(kind_of(sample), unlike_outcomes, unlike_readings)(record, sample);
}

}  // namespace ringmarch::detail
