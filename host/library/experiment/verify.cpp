// Runs stored trials again. Each comparison gives the first difference, in words.

#include "ringmarch/verify.hpp"

#include <numbers>

#include "experiment/parts.hpp"
#include "ringmarch/curves.hpp"
#include "rules/controls.hpp"

namespace ringmarch {
namespace detail {
namespace {

using Difference = std::optional<std::string>;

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

/// Needs no trial: a tally holds some sums twice.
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

/// `again` is of all the record's trials.
Difference difference_from_whole(const Record& record, const Tally& again) {
    const Tally& stored = record.tally;
    if (stored == again) return std::nullopt;
    if (Difference count = differing_count(stored, again, std::equal_to{})) return count;
    if (Difference reading = differing_reading(record, again, std::equal_to{})) return reading;
    return stored.controls != again.controls ? "the sums of the controls differ" : "the sums of the steps differ";
}

/// `sample` is of some of them, the longest among them. It must be a part of the stored tally, and like the rest.
Difference difference_from_sample(const Record& record, const Tally& sample) {
    const auto holds_sums = [](const PowerSums& kept, const PowerSums& found) {
        return kept.values >= found.values && big_of(kept.squares) >= big_of(found.squares);
    };
    if (Difference count = differing_count(record.tally, sample, std::greater_equal{})) return count;
    if (Difference reading = differing_reading(record, sample, holds_sums)) return reading;
    return by_kind(kind_of(sample), unlike_outcomes, unlike_readings)(record, sample);
}

/// In the units of `work_of_step`: some seconds of one core.
constexpr double default_work = 4e9;
constexpr double reference_slowness = 200;

double work_of_trial(const Record& record) {
    constexpr double steps_like_a_start = 10;
    const double steps = static_cast<double>(record.tally.steps) / static_cast<double>(record.done.size());
    return work_of_step(record.point) * steps + steps_like_a_start * words_of_arena(record.point);
}

/// How many trials of each record fit in the `work`. Half of it goes to samples of all, and the rest to whole records,
/// since only those are proved.
std::vector<std::uint64_t> share_out(const std::vector<Record>& records, double work) {
    std::vector<std::uint64_t> trials;
    double left = work;
    for (const Record& record : records) {
        const double affordable = work / 2 / static_cast<double>(records.size()) / work_of_trial(record);
        trials.push_back(
            static_cast<std::uint64_t>(std::clamp(affordable, 1.0, static_cast<double>(record.done.size()))));
        left -= static_cast<double>(trials.back()) * work_of_trial(record);
    }
    // Steps of the golden ratio spread them over a sweep.
    std::vector<std::size_t> order(records.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {},
                      [](std::size_t index) { return std::fmod(static_cast<double>(index) * std::numbers::phi, 1); });
    for (const std::size_t index : order) {
        const std::uint64_t all = records[index].done.size();
        const double rest = static_cast<double>(all - trials[index]) * work_of_trial(records[index]);
        if (rest > left) continue;
        trials[index] = all;
        left -= rest;
    }
    return trials;
}

/// The trials of `done` that stand at these places, when it is counted from 0.
void add_places(RangeSet& sample, const RangeSet& done, TrialRange places) {
    std::uint64_t before = 0;
    for (const TrialRange& range : done.ranges()) {
        const auto trial_at = [&](std::uint64_t place) {
            return range.begin + std::clamp(place, before, before + range.size()) - before;
        };
        sample.add({trial_at(places.begin), trial_at(places.end)});
        before += range.size();
    }
}

/// A few stretches, evenly spaced since different machines may have run them, and the longest trial.
RangeSet sample_of(const Record& record, std::uint64_t trials) {
    constexpr std::uint64_t shortest_stretch = 256;
    constexpr std::uint64_t most_stretches = 16;
    const std::uint64_t all = record.done.size();
    if (trials >= all) return record.done;
    const std::uint64_t stretches = std::clamp<std::uint64_t>(trials / shortest_stretch, 1, most_stretches);
    RangeSet sample;
    for (std::uint64_t index = 0; index < stretches; ++index) {
        const std::uint64_t skipped = (all - trials) * (2 * index + 1) / (2 * stretches);
        add_places(sample, record.done,
                   {skipped + trials * index / stretches, skipped + trials * (index + 1) / stretches});
    }
    const std::optional<LongestTrial>& longest = record.tally.longest;
    if (longest && record.done.contains(longest->trial)) sample.add({longest->trial, longest->trial + 1});
    return sample;
}

/// Some of a record's trials, run again. They get controls only where those can be compared.
struct Rerun {
    Rerun(const Record& stored, const RangeSet& trials, std::vector<Task>& tasks)
        : plain{stored.point, stored.seed, {}, 0, {}, empty_like(stored.tally)}, controlled(plain) {
        controlled.demand.estimator = Estimator::controlled;
        const RangeSet counted = trials == stored.done ? stored.counted : RangeSet{};
        if (!counted.empty()) tasks.push_back({&controlled, counted, false});
        if (counted != trials) tasks.push_back({&plain, trials.without(counted), false});
    }

    Record plain;
    Record controlled;
};

VerifiedPoint compared(const Record& stored, Rerun& rerun) {
    Tally& again = rerun.plain.tally += rerun.controlled.tally;
    share_unread(again.observed, stored.tally.observed);
    const bool is_whole = again.trials() == stored.done.size();
    const Difference difference =
        is_whole ? difference_from_whole(stored, again) : difference_from_sample(stored, again);
    return {stored.point,       stored.number,  stored.seed,
            stored.done.size(), again.trials(), difference || is_whole ? difference : contradiction_in(stored)};
}

}  // namespace
}  // namespace detail

bool Verification::passed() const {
    return !cancelled &&
           std::ranges::none_of(points, [](const VerifiedPoint& one) { return one.difference.has_value(); });
}

bool Verification::is_whole() const {
    return !cancelled && std::ranges::all_of(points, [](const VerifiedPoint& one) { return one.rerun == one.trials; });
}

Verification verify(const Verify& request, const Hooks& hooks) {
    using namespace detail;
    if (request.trials) require_trials(*request.trials);
    validate_hardware(request.hardware);
    const std::filesystem::path folder = parameter_path("store", request.store);
    std::vector<Record> records = read_store(folder).records;
    std::erase_if(records, [](const Record& record) { return record.done.empty(); });
    if (records.empty()) throw InputError(folder.string() + " holds no trials");

    const Fleet fleet = make_fleet({request.hardware});
    const std::vector<std::uint64_t> trials =
        request.trials
            ? std::vector(records.size(), *request.trials)
            : share_out(records, default_work / (fleet.backend == Backend::reference ? reference_slowness : 1));
    std::vector<Task> tasks;
    std::deque<Rerun> reruns;  // The tasks point into it.
    for (std::size_t index = 0; index < records.size(); ++index)
        reruns.emplace_back(records[index], sample_of(records[index], trials[index]), tasks);
    RunParts parts{.hooks = hooks};
    parts.hooks.on_trial = nullptr;
    const RunEnd end = run_tasks(std::move(tasks), fleet, parts);

    Verification verification{{}, fleet.name(), {}, !end.finished};
    if (end.failed_gpus) verification.warnings.push_back(*end.failed_gpus);
    for (std::size_t index = 0; end.finished && index < records.size(); ++index)
        verification.points.push_back(compared(records[index], reruns[index]));
    return verification;
}

}  // namespace ringmarch
