#include "tables/coarse_histogram.hpp"

namespace ringmarch::detail {
namespace {

std::uint64_t round_width(std::uint64_t span, std::uint64_t most_bins) {
    for (std::uint64_t decade = 1;; decade *= 10) {
        for (const std::uint64_t factor : {1U, 2U, 5U}) {
            if (span / (factor * decade) < most_bins) return factor * decade;
        }
    }
}

}  // namespace

CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered) {
    const std::uint64_t lowest = tally.histogram.front().steps;
    std::uint64_t highest = lowest;
    double reached = 0;
    for (const Bin& bin : tally.histogram) {
        highest = bin.steps;
        reached += static_cast<double>(bin.count);
        if (reached >= covered * static_cast<double>(tally.finished)) break;
    }
    CoarseHistogram coarse;
    coarse.width = round_width(highest - lowest, most_bins);
    coarse.first = lowest / coarse.width * coarse.width;
    coarse.counts.resize((highest - coarse.first) / coarse.width + 1);
    for (const Bin& bin : tally.histogram) {
        const std::uint64_t index = (bin.steps - coarse.first) / coarse.width;
        (index < coarse.counts.size() ? coarse.counts[index] : coarse.beyond) += bin.count;
    }
    return coarse;
}

}  // namespace ringmarch::detail
