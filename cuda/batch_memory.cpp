#include "batch_memory.hpp"

#include <fmt/format.h>

#include <bit>

namespace ringmarch::detail {
namespace {

/// Positions, and the counter of claims that runs past them, fit in a signed word.
constexpr std::size_t most_batch_trials = std::size_t{1} << 30;

std::size_t bytes_per_trial(const Plan& plan) {
    const std::size_t for_all = plan.shape.words * sizeof(Cells<Word>) + sizeof(TrialState);
    if (plan.observed) return for_all + sizeof(TrialEvents);
    return for_all + sizeof(PackedResult) + Reducer::bytes_per_trial + (plan.controlled ? sizeof(TrialControls) : 0);
}

std::size_t bytes_per_part(const Plan& plan) {
    return sizeof(Part) + sizeof(Tile) + plan.start_table_size * sizeof(Word) +
           (plan.controlled ? ControlSummer::bytes_per_tally() : 0) +
           (plan.observed ? ObservedSummer::bytes_per_reading(plan.shape) : 0);
}

}  // namespace

BatchLayout::BatchLayout(std::span<const PlannedRange> parts, Word wanted_samples) : parts_(parts) {
    for (Word end = 0; const PlannedRange& part : parts)
        part_ends_.push_back(end += static_cast<Word>(part.range.size()));
    choose_samples(std::min(wanted_samples, size()));
    cut_into_tiles();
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

std::size_t MemoryShare::fair_bytes() const {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the free memory");
    // Half, because the arrays keep their largest sizes, and those that they have outgrown.
    return free / 2 / streams_;
}

KernelFit MemoryShare::afford(KernelFit fit, const Plan& plan) const {
    const std::size_t per_block = fit.shape.workspace_words() * sizeof(Word) + bytes_per_trial(plan);
    const std::size_t affordable = (bytes_ - std::min(bytes_, bytes_per_part(plan))) / per_block;
    fit.blocks = static_cast<unsigned>(std::clamp<std::size_t>(affordable, 1, fit.blocks));
    fit.own_blocks = std::min(fit.own_blocks, fit.blocks);
    return fit;
}

BatchRoom MemoryShare::room_for(std::span<const PlannedRange> parts, const KernelFit& fit) const {
    const Plan& plan = *parts.front().plan;
    const std::size_t per_trial = bytes_per_trial(plan);
    std::size_t taken = fit.blocks * fit.shape.workspace_words() * sizeof(Word) + bytes_per_part(plan);
    if (taken + per_trial > bytes_) {
        throw GpuFailure(Message{
            fmt::format(
                "a trial of {} x {} cells needs {} KiB of GPU memory and only {} KiB can be spared; free some, or use ",
                plan.shape.length, plan.shape.tracks, (taken + per_trial) >> 10, bytes_ >> 10),
            Mention{"backend", "cpu"}});
    }
    // A further part joins only if all trials before it have room, and one of its own.
    std::size_t count = 1;
    for (__uint128_t trials = parts.front().range.size(); count < parts.size(); trials += parts[count++].range.size()) {
        const std::size_t with_next = taken + bytes_per_part(*parts[count].plan);
        if (with_next + (trials + 1) * per_trial > bytes_) break;
        taken = with_next;
    }
    return {count, static_cast<Word>(std::min((bytes_ - taken) / per_trial, most_batch_trials))};
}

}  // namespace ringmarch::detail
