#include "ringmarch/tally.hpp"

#include <algorithm>
#include <tuple>

#include "ringmarch/error.hpp"
#include "ringmarch/estimator.hpp"
#include "ringmarch/observables.hpp"
#include "ringmarch/outcome.hpp"
#include "statistics/binning.hpp"
#include "statistics/unread.hpp"

namespace ringmarch {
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

}  // namespace ringmarch
