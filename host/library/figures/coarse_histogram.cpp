#include "figures/coarse_histogram.hpp"

#include <algorithm>

namespace ringmarch::detail {
namespace {

std::uint64_t round_width(std::uint64_t span, std::uint64_t most_bins) {
    for (std::uint64_t decade = 1;; decade *= 10) {
        for (const std::uint64_t factor : {1U, 2U, 5U}) {
            if (span / (factor * decade) < most_bins) return factor * decade;
        }
    }
}

/// Evenly over the times that it can hold, or the edges of wide bins would show as a comb.
void spread(Bin bin, std::uint64_t highest, CoarseHistogram& coarse) {
    for (std::uint64_t index = (bin.steps - coarse.first) / coarse.width; bin.count > 0 && index < coarse.counts.size();
         ++index) {
        const std::uint64_t next = std::min(coarse.first + (index + 1) * coarse.width, highest + 1);
        const auto share =
            static_cast<std::uint64_t>(StepCount{bin.count} * (next - bin.steps) / (highest + 1 - bin.steps));
        coarse.counts[index] += share;
        bin = {next, bin.count - share};
    }
    coarse.beyond += bin.count;
}

}  // namespace

CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered) {
    const std::uint64_t lowest = tally.histogram.front().steps;
    std::uint64_t highest = lowest;
    double reached = 0;
    for (const Bin& bin : tally.histogram) {
        highest = tally.highest_in(bin);
        reached += static_cast<double>(bin.count);
        if (reached >= covered * static_cast<double>(tally.finished)) break;
    }
    CoarseHistogram coarse;
    coarse.width = round_width(highest - lowest, most_bins);
    coarse.first = lowest / coarse.width * coarse.width;
    coarse.counts.resize((highest - coarse.first) / coarse.width + 1);
    for (const Bin& bin : tally.histogram) spread(bin, tally.highest_in(bin), coarse);
    return coarse;
}

}  // namespace ringmarch::detail
