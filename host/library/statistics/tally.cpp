#include "statistics/tally.hpp"

#include <bit>
#include <tuple>

#include "rules/controls.hpp"
#include "schema/kinds.hpp"

namespace ringmarch {
namespace detail {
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

}  // namespace detail

namespace {

std::vector<Bin> add_histograms(const std::vector<Bin>& first, const std::vector<Bin>& second) {
    std::vector<Bin> sum;
    sum.reserve(first.size() + second.size());
    auto other = second.begin();
    for (Bin bin : first) {
        while (other != second.end() && other->steps < bin.steps) sum.push_back(*other++);
        if (other != second.end() && other->steps == bin.steps) bin.count += other++->count;
        sum.push_back(bin);
    }
    sum.insert(sum.end(), other, second.end());
    sum.shrink_to_fit();
    return sum;
}

bool outlasts(const LongestTrial& a, const LongestTrial& b) {
    return std::tie(b.steps, a.seed, a.trial) < std::tie(a.steps, b.seed, b.trial);
}

/// The width of the bin that holds `steps`, less one.
std::uint64_t bits_within_bin(double resolution, std::uint64_t steps) {
    // 2^ilogb is the largest power of two that is at most the resolution.
    const int dropped = static_cast<int>(std::bit_width(steps)) - 1 + std::ilogb(resolution);
    return (std::uint64_t{1} << std::max(dropped, 0)) - 1;
}

/// `count` times the square of `steps`, which can pass 128 bits.
WideSum squares_of(const Bin& bin) {
    const StepCount sum = StepCount{bin.steps} * bin.count;
    const StepCount upper = (sum >> 64) * bin.steps;
    return WideSum{upper << 64, upper >> 64} += WideSum{StepCount{static_cast<std::uint64_t>(sum)} * bin.steps, 0};
}

}  // namespace

std::string_view name_of(Outcome outcome) {
    if (outcome == Outcome::finished) return "finished";
    return outcome == Outcome::never ? "never" : "censored";
}

std::string_view name_of(Estimator estimator) {
    return std::to_array<std::string_view>({"plain", "controlled", "auto"}).at(static_cast<std::size_t>(estimator));
}

std::string_view name_of(Observable observable) {
    constexpr std::array<std::string_view, all_observables.size()> names{
        "order",     "local_order",       "consensus",        "segments",  "mixed_tracks", "moved",
        "conflicts", "rational_switches", "erratic_switches", "occupancy", "lead"};
    return names.at(static_cast<std::size_t>(observable));
}

Observations& Observations::operator+=(const Observations& other) {
    if (other.at.empty()) return *this;
    if (at.empty()) at = other.at;
    if (at != other.at || (trials > 0 && other.trials > 0 && sums.size() != other.sums.size()))
        throw InputError("observations add only if they have the same steps and tracks");
    trials += other.trials;
    sums.resize(std::max(sums.size(), other.sums.size()));
    for (std::size_t index = 0; index < other.sums.size(); ++index) {
        if (sums[index] != detail::unread) sums[index] += other.sums[index];
    }
    detail::share_unread(*this, other);
    return *this;
}

ControlSums& ControlSums::operator+=(const ControlSums& other) {
    products.resize(std::max(products.size(), other.products.size()));
    for (std::size_t index = 0; index < other.products.size(); ++index) products[index] += other.products[index];
    return *this;
}

Tally& Tally::operator+=(const Tally& addend) {
    observed += addend.observed;
    if (addend.binning) detail::widen_bins(*this, addend.binning->resolution);
    std::optional<Tally> coarsened;
    if (binning && detail::resolution_of(addend) != binning->resolution)
        detail::widen_bins(coarsened.emplace(addend), binning->resolution);
    const Tally& other = coarsened ? *coarsened : addend;
    if (binning && other.binning) {
        binning->times += other.binning->times;
        binning->squares += other.binning->squares;
    }
    controls += other.controls;
    finished += other.finished;
    never += other.never;
    censored += other.censored;
    clockwise += other.clockwise;
    steps += other.steps;
    histogram = add_histograms(histogram, other.histogram);
    if (other.longest && (!longest || outlasts(*other.longest, *longest))) longest = other.longest;
    return *this;
}

std::uint64_t Binning::lowest_beside(std::uint64_t steps) const { return steps & ~bits_within_bin(resolution, steps); }
std::uint64_t Binning::highest_beside(std::uint64_t steps) const { return steps | bits_within_bin(resolution, steps); }

std::uint64_t Tally::highest_in(const Bin& bin) const {
    return binning && longest ? std::min(binning->highest_beside(bin.steps), longest->steps) : bin.steps;
}

Tally detail::empty_tally(std::optional<double> resolution, std::span<const std::uint64_t> at) {
    Tally tally;
    tally.observed.at.assign(at.begin(), at.end());
    if (resolution) tally.binning = Binning{*resolution};
    return tally;
}

void detail::widen_bins(Tally& tally, double resolution) {
    const bool was_exact = !tally.binning;
    Binning& binning = was_exact ? tally.binning.emplace() : *tally.binning;
    if (binning.resolution >= resolution) return;
    binning.resolution = resolution;
    std::vector<Bin> wide;
    for (const Bin& bin : tally.histogram) {
        if (was_exact) {
            binning.times += StepCount{bin.steps} * bin.count;
            binning.squares += squares_of(bin);
        }
        const std::uint64_t lowest = binning.lowest_beside(bin.steps);
        if (wide.empty() || wide.back().steps != lowest) wide.push_back({lowest, 0});
        wide.back().count += bin.count;
    }
    tally.histogram = std::move(wide);
}

}  // namespace ringmarch
