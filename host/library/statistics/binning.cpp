#include "statistics/binning.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ringmarch {
namespace {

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

std::uint64_t Binning::lowest_beside(std::uint64_t steps) const { return steps & ~bits_within_bin(resolution, steps); }
std::uint64_t Binning::highest_beside(std::uint64_t steps) const { return steps | bits_within_bin(resolution, steps); }

std::uint64_t Tally::highest_in(const Bin& bin) const {
    return binning && longest ? std::min(binning->highest_beside(bin.steps), longest->steps) : bin.steps;
}

std::optional<double> detail::resolution_of(const Tally& tally) {
    return tally.binning ? std::optional(tally.binning->resolution) : std::nullopt;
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
