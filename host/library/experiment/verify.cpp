#include "ringmarch/verify.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numbers>
#include <numeric>

#include "experiment/comparison.hpp"
#include "experiment/run_tasks.hpp"
#include "model/require.hpp"
#include "model/work.hpp"
#include "statistics/binning.hpp"
#include "statistics/unread.hpp"
#include "system/paths.hpp"

namespace ringmarch {
namespace detail {
namespace {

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
