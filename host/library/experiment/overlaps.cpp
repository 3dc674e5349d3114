#include "experiment/overlaps.hpp"

#include <algorithm>
#include <utility>

#include "ringmarch/error.hpp"
#include "statistics/binning.hpp"
#include "statistics/unread.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void refuse_contradiction() {
    throw InputError(
        "two stores hold different results for the same trials, so one of them is wrong; nothing was merged");
}

void subtract_observations(Observations& whole, const Observations& part) {
    whole.trials -= part.trials;
    for (std::size_t index = 0; index < part.sums.size(); ++index) {
        PowerSums& own = whole.sums[index];
        if (own == unread) continue;
        if (own.values < part.sums[index].values) refuse_contradiction();
        own.values -= part.sums[index].values;
        own.squares += -part.sums[index].squares;
    }
}

/// Takes out a part whose trials are counted elsewhere, and so may keep the claim to the longest.
void subtract_outcomes(Tally& whole, const Tally& part) {
    auto bin = whole.histogram.begin();
    for (const Bin& taken : part.histogram) {
        bin = std::ranges::lower_bound(bin, whole.histogram.end(), taken.steps, {}, &Bin::steps);
        if (bin == whole.histogram.end() || bin->steps != taken.steps || bin->count < taken.count)
            refuse_contradiction();
        bin->count -= taken.count;
    }
    if (whole.never < part.never || whole.censored < part.censored || whole.clockwise < part.clockwise)
        refuse_contradiction();
    std::erase_if(whole.histogram, [](const Bin& left) { return left.count == 0; });
    whole.finished -= part.finished;
    whole.never -= part.never;
    whole.censored -= part.censored;
    whole.clockwise -= part.clockwise;
    whole.steps -= part.steps;
    subtract_observations(whole.observed, part.observed);
    if (whole.binning && part.binning) {
        whole.binning->times -= part.binning->times;
        whole.binning->squares += -part.binning->squares;
    }
}

}  // namespace

void Overlaps::unite(std::vector<Record> group, Record& merged) {
    std::vector<Holding> outcomes;
    std::vector<Holding> controls;
    // Or stores with and without an observable would seem to contradict each other.
    Observations all;
    for (const Record& record : group) all += record.tally.observed;
    for (Record& record : group) {
        share_unread(record.tally.observed, all);
        controls.push_back({std::move(record.counted), {}});
        std::swap(controls.back().tally.controls, record.tally.controls);
        outcomes.push_back({std::move(record.done), std::move(record.tally)});
    }
    merged.done = add_up(std::move(outcomes), Part::outcomes, merged);
    merged.counted = add_up(std::move(controls), Part::controls, merged);
    if (const RangeSet uncounted = merged.done.without(merged.settled()); !uncounted.empty()) {
        correct_later(merged, uncounted, Part::controls, false);
        merged.counted = merged.done;
        uncounted_trials_ += uncounted.size();
    }
}

/// Larger holdings come first, so that copies and earlier saves of one shard vanish in it.
RangeSet Overlaps::add_up(std::vector<Holding> holdings, Part part, Record& merged) {
    std::ranges::sort(holdings, std::greater{},
                      [](const Holding& one) { return std::pair(one.trials.size(), one.trials.end()); });
    RangeSet all;
    for (std::size_t index = 0; index < holdings.size(); ++index) {
        const auto& [trials, tally] = holdings[index];
        if (index > 0 && trials == holdings[index - 1].trials && tally != holdings[index - 1].tally)
            refuse_contradiction();
        const RangeSet fresh = trials.without(all);
        const RangeSet shared = trials.without(fresh);
        if (fresh.empty()) continue;
        const bool subtracts = shared.size() < fresh.size();
        if (subtracts) merged.tally += tally;
        if (!shared.empty()) correct_later(merged, subtracts ? shared : fresh, part, subtracts);
        all.add(fresh);
    }
    return all;
}

void Overlaps::correct_later(Record& merged, const RangeSet& trials, Part part, bool subtracts) {
    Rerun* rerun = nullptr;
    for (auto own = reruns_.rbegin(); own != reruns_.rend() && own->merged == &merged; ++own) {
        if (own->trials == trials) rerun = &*own;
    }
    if (rerun == nullptr) {
        const Record blank{merged.point, merged.seed, {}, 0, {}, empty_like(merged.tally)};
        rerun = &reruns_.emplace_back(Rerun{&merged, trials, blank});
    }
    if (part == Part::controls) rerun->record.demand.estimator = Estimator::controlled;
    corrections_.push_back({rerun, part, subtracts});
}

std::vector<Task> Overlaps::tasks() {
    std::vector<Task> tasks;
    tasks.reserve(reruns_.size());
    for (Rerun& rerun : reruns_) tasks.push_back({&rerun.record, rerun.trials, false});
    return tasks;
}

void Overlaps::correct() {
    for (const auto& [rerun, part, subtracts] : corrections_) {
        Tally& tally = rerun->merged->tally;
        Tally outcomes = rerun->record.tally;
        ControlSums controls = std::exchange(outcomes.controls, {});
        if (part == Part::controls) {
            for (WideSum& sum : controls.products) sum = subtracts ? -sum : sum;
            tally.controls += controls;
        } else if (subtracts) {
            subtract_outcomes(tally, outcomes);
        } else {
            tally += outcomes;
        }
    }
}

}  // namespace ringmarch::detail
