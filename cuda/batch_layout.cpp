#include "batch_layout.hpp"

#include <algorithm>
#include <bit>

#include "kernels.hpp"

namespace ringmarch::detail {

std::vector<const Plan*> plans_of(std::span<const PlannedRange> parts) {
    std::vector<const Plan*> plans(parts.size());
    std::ranges::transform(parts, plans.begin(), &PlannedRange::plan);
    return plans;
}

std::uint64_t trials_in(std::span<const PlannedRange> parts) {
    std::uint64_t trials = 0;
    for (const PlannedRange& part : parts) trials += part.range.size();
    return trials;
}

BatchLayout::BatchLayout(std::span<const PlannedRange> parts, Word wanted_samples) : parts_(parts) {
    for (Word end = 0; const PlannedRange& part : parts)
        part_ends_.push_back(end += static_cast<Word>(part.range.size()));
    choose_samples(std::min(wanted_samples, size()));
    cut_into_tiles();
}

Word BatchLayout::part_at(Word position) const {
    return static_cast<Word>(std::ranges::upper_bound(part_ends_, position) - part_ends_.begin());
}

std::uint64_t BatchLayout::trial_at(Word position) const {
    const Word part = part_at(position);
    return parts_[part].range.begin + (position - first_of(part));
}

Word BatchLayout::part_of(Word tally) const {
    return tally < samples_.size() ? part_at(samples_[tally]) : tally - static_cast<Word>(samples_.size());
}

void BatchLayout::choose_samples(Word most) {
    const Word leading = (most + 3) / 4;
    const Word spread = most - leading;
    const Word gap = spread > 0 ? (size() - leading) / spread : 1;
    const Word stride = std::bit_floor(std::clamp<Word>(gap / 8, 1, 256));
    kept_ = {leading, size() - 1, stride - 1};
    for (Word position = 0; position < leading; ++position) samples_.push_back(position);
    for (Word gaps = spread; gaps-- > 0;) samples_.push_back(size() - 1 - gaps * gap / stride * stride);
}

void BatchLayout::cut_into_tiles() {
    // Enough to fill a large GPU twice. With more, their atomic additions to one tally would queue up.
    constexpr Word enough_tiles = 4096;
    const Word longest = tile_threads * (1 + size() / tile_threads / enough_tiles);
    const auto sample_count = static_cast<Word>(samples_.size());
    tally_sizes_.resize(sample_count + parts_.size());
    Word sample = 0;
    for (Word first = 0; first < size(); first = tiles_.back().end) {
        const Word part = part_at(first);
        const Word next_sample = sample < sample_count ? samples_[sample] : size();
        if (first == next_sample) {
            tiles_.push_back({first, first + 1, part, sample++});
        } else {
            tiles_.push_back(
                {first, std::min({first + longest, part_ends_[part], next_sample}), part, sample_count + part});
        }
        tally_sizes_[tiles_.back().tally] += tiles_.back().end - first;
    }
}

}  // namespace ringmarch::detail
