#include "statistics/tally_builder.hpp"

#include <algorithm>
#include <functional>

#include "ringmarch/observables.hpp"
#include "rules/columns.hpp"
#include "schema/experiment_kind.hpp"
#include "statistics/binning.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t first_long_time = 1 << 15;
constexpr std::size_t most_unsorted = 1 << 18;
/// With a resolution the histogram stays small, so folding often costs little.
constexpr std::size_t most_unsorted_for_wide_bins = 1 << 13;
/// The products of smaller numbers add up in 128 bits over the most trials, which is twice as fast.
constexpr std::int64_t first_wide_value = std::int64_t{1} << 39;

}  // namespace

TallyBuilder::TallyBuilder(std::uint64_t seed, TrialRange range, const RunControl& control, int tracks)
    : seed_(seed),
      first_trial_(range.begin),
      results_(control.results),
      tally_(empty_tally(control.resolution, control.at)),
      curves_(curve_count(tracks)) {
    if (results_ != nullptr) results_->assign(range.size(), {});
    if (kind_of(control) != ExperimentKind::curves || range.size() == 0) return;
    tally_.steps = StepCount{control.at.back()} * range.size();
    tally_.observed.trials = range.size();
    tally_.observed.sums.resize(control.at.size() * curves_);
}

void TallyBuilder::add(std::uint64_t trial, const TrialResult& result) {
    if (results_ != nullptr) (*results_)[trial - first_trial_] = result;
    add_alike(result, 1);
    if (result.outcome == Outcome::finished) offer_longest(trial, result.steps);
}

void TallyBuilder::add_row(std::span<const std::int64_t> row) {
    const std::size_t products = products_in(static_cast<int>(row.size()));
    tally_.controls.products.resize(products);
    narrow_products_.resize(products);
    const auto each_product = [&](auto* sum, const auto& widen) {
        for (std::size_t first = 0; first < row.size(); ++first) {
            for (const std::int64_t second : row.first(first + 1)) *sum++ += widen(__int128_t{row[first]} * second);
        }
    };
    if (std::ranges::all_of(row,
                            [](std::int64_t value) { return value > -first_wide_value && value < first_wide_value; })) {
        each_product(narrow_products_.data(), std::identity{});
    } else {
        each_product(tally_.controls.products.data(), WideSum::of);
    }
}

void TallyBuilder::add_alike(const TrialResult& result, std::uint64_t count) {
    tally_.steps += StepCount{result.steps} * count;
    if (result.outcome != Outcome::finished) {
        (result.outcome == Outcome::never ? tally_.never : tally_.censored) += count;
        return;
    }
    tally_.finished += count;
    tally_.clockwise += result.clockwise ? count : 0;
    if (result.steps < first_long_time) {
        if (result.steps >= short_counts_.size()) short_counts_.resize(result.steps + 1);
        short_counts_[result.steps] += count;
    } else {
        long_times_.push_back({result.steps, count});
        if (long_times_.size() >= (tally_.binning ? most_unsorted_for_wide_bins : most_unsorted)) fold_long_times();
    }
}

void TallyBuilder::offer_longest(std::uint64_t trial, std::uint64_t steps) {
    std::optional<LongestTrial>& longest = tally_.longest;
    if (!longest || steps > longest->steps || (steps == longest->steps && trial < longest->trial)) {
        longest = {steps, seed_, trial};
    }
}

void TallyBuilder::fold_long_times() {
    std::ranges::sort(long_times_, {}, &Bin::steps);
    Tally sorted;
    for (const Bin& bin : long_times_) {
        if (sorted.histogram.empty() || sorted.histogram.back().steps != bin.steps) {
            sorted.histogram.push_back({bin.steps, 0});
        }
        sorted.histogram.back().count += bin.count;
    }
    tally_ += sorted;
    long_times_.clear();
}

Tally TallyBuilder::finish() && {
    fold_long_times();
    for (std::size_t index = 0; index < narrow_products_.size(); ++index)
        tally_.controls.products[index] += WideSum::of(narrow_products_[index]);
    Tally short_times;
    for (std::uint64_t steps = 0; steps < short_counts_.size(); ++steps) {
        if (short_counts_[steps] != 0) short_times.histogram.push_back({steps, short_counts_[steps]});
    }
    tally_ += short_times;
    return std::move(tally_);
}

}  // namespace ringmarch::detail
