#include "backlog.hpp"

#include <algorithm>

#include "statistics/binning.hpp"

namespace ringmarch::detail {

Backlog::Backlog(std::span<const PointRange> ranges) : ranges_(ranges) {
    for (const auto& [point, seed, range, control] : ranges) {
        if (control.results != nullptr) control.results->assign(range.size(), {});
        lists_results_ = lists_results_ || control.results != nullptr;
        tallies_.push_back(empty_tally(control.resolution, control.at));
        if (range.size() == 0) continue;
        const Plan& plan = prepared_.emplace_back(*point, seed, control.estimator, control.at).plan();
        left_.push_back({&plan, seed, range, control});
        left_.back().control.results = nullptr;
        owners_.push_back(tallies_.size() - 1);
    }
}

std::span<const PlannedRange> Backlog::first_alike() const {
    const std::span parts = std::span(left_).subspan(done_, std::min(left_.size() - done_, most_parts));
    const PlannedRange& first = parts.front();
    const auto is_alike = [&](const PlannedRange& other) {
        return other.plan->shape == first.plan->shape && counting_of(*other.plan) == counting_of(*first.plan) &&
               std::ranges::equal(other.control.at, first.control.at);
    };
    return {parts.begin(), std::ranges::find_if_not(parts, is_alike)};
}

std::vector<PlannedRange> Backlog::first_within(BatchRoom room) const {
    const std::span parts = std::span(left_).subspan(done_, room.parts);
    const std::uint64_t trials = trials_in(parts);
    const std::uint64_t batches = (trials - 1) / room.trials + 1;
    std::vector<PlannedRange> taken;
    for (std::uint64_t left = (trials - 1) / batches + 1; left > 0; left -= taken.back().range.size()) {
        TrialRange& range = taken.emplace_back(parts[taken.size()]).range;
        range.end = range.begin + std::min(range.size(), left);
    }
    return taken;
}

void Backlog::take_off(std::span<const PlannedRange> parts, const FinishedBatch& finished) {
    std::size_t position = 0;
    for (std::size_t part = 0; part < parts.size(); ++part) {
        const TrialRange range = parts[part].range;
        const PointRange& owner = ranges_[owners_[done_]];
        tallies_[owners_[done_]] += finished.tallies[part];
        if (std::vector<TrialResult>* const results = owner.control.results)
            std::copy_n(&finished.results[position], range.size(), &(*results)[range.begin - owner.range.begin]);
        position += range.size();
        left_[done_].range.begin = range.end;
        if (range.end == owner.range.end) ++done_;
    }
}

}  // namespace ringmarch::detail
