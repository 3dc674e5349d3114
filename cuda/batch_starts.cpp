#include "batch_starts.hpp"

#include <algorithm>
#include <bit>

#include "profiler_range.hpp"

namespace ringmarch::detail {
namespace {

/// These bound the start kernel's time, as the clock bounds the others'.
constexpr std::size_t most_launch_start_draws = 1 << 26;
constexpr std::size_t most_thread_start_draws = 1 << 12;

std::size_t start_draws(const Plan* plan) {
    return static_cast<std::size_t>(plan->shape.words) + (plan->start == StartLaw::locusts ? plan->start_locusts : 0);
}

/// A warp should make several claims, so that all end at about the same time.
Word claim_size_for(Word trials, const KernelFit& fit) {
    constexpr Word claims_a_warp = 4;
    constexpr Word most_trials_a_lane = 8;
    return warp_size *
           std::bit_floor(std::clamp<Word>(trials / fit.own_runners() / claims_a_warp, 1, most_trials_a_lane));
}

template <class Element>
const Element* upload_to(DeviceArray<Element>& array, const std::vector<Element>& host, Stream& stream) {
    stream.upload(array.reserve(host.size()), host.data(), host.size());
    return array.data();
}

/// A plan's own start table lies in the host's memory, so each gets a copy on the device.
const Part* upload_parts(const BatchLayout& layout, BatchArrays& arrays, Stream& stream) {
    std::vector<Word> tables;
    for (const PlannedRange& part : layout.parts())
        tables.insert(tables.end(), part.plan->start_table, part.plan->start_table + part.plan->start_table_size);
    const Word* table = upload_to(arrays.start_tables, tables, stream);

    std::vector<Part> parts;
    for (const PlannedRange& part : layout.parts()) {
        parts.push_back({*part.plan, part.range.begin - layout.first_of(static_cast<Word>(parts.size()))});
        parts.back().plan.start_table = std::exchange(table, table + part.plan->start_table_size);
    }
    return upload_to(arrays.parts, parts, stream);
}

void draw_starts_on_device(const Batch& batch, std::size_t draws, Stream& stream) {
    const auto at_once = static_cast<Word>(most_launch_start_draws / draws);
    for (Word first = 0; first < batch.size; first += at_once)
        launch_starts(batch, first, std::min(first + at_once, batch.size), stream.get());
}

/// One GPU thread would take too long over a large start. Returns false if it was cancelled.
bool draw_starts_on_host(const BatchLayout& layout, const Batch& batch, Stream& stream) {
    const auto words = static_cast<std::size_t>(batch.shape.words);
    const std::size_t at_once =
        std::clamp<std::size_t>(Stream::buffer_bytes / sizeof(Cells<Word>) / words, 1, batch.size);
    std::vector<Cells<Word>> arenas(at_once * words);
    std::vector<TrialState> states(batch.size);
    for (Word position = 0; position < batch.size; ++position) {
        const Word part = layout.part_at(position);
        if (layout.parts()[part].control.cancelled()) return false;
        const std::size_t before = position % at_once;
        states[position] =
            start_trial(*layout.parts()[part].plan, part, layout.trial_at(position), &arenas[before * words]);
        if (before + 1 == at_once || position + 1 == batch.size)
            stream.upload(batch.arenas + (position - before) * words, arenas.data(), (before + 1) * words);
    }
    stream.upload(batch.states, states.data(), states.size());
    return true;
}

}  // namespace

std::optional<Batch> start_batch(const BatchLayout& layout, const KernelFit& fit, BatchArrays& arrays, Stream& stream) {
    const ProfilerRange range("starts");
    const Plan& plan = layout.first_plan();
    const Word size = layout.size();
    const std::size_t blocks = fit.blocks_for(size);
    const std::size_t runners = blocks * fit.shape.runners_per_block;
    Batch batch{};
    batch.shape = plan.shape;
    batch.size = size;
    batch.claim_size = claim_size_for(size, fit);
    batch.runner = fit.shape.runner;
    batch.kept = layout.kept_arenas();
    batch.parts = upload_parts(layout, arrays, stream);
    batch.part_ends = upload_to(arrays.part_ends, layout.part_ends(), stream);
    batch.part_count = static_cast<Word>(layout.parts().size());
    batch.tiles = upload_to(arrays.tiles, layout.tiles(), stream);
    batch.tile_count = static_cast<Word>(layout.tiles().size());
    batch.arenas = arrays.arenas.reserve(std::size_t{size} * plan.shape.words);
    batch.states = arrays.states.reserve(size);
    batch.workspaces = arrays.workspaces.reserve(blocks * fit.shape.workspace_words());
    stream.fill(batch.parked = arrays.parked.reserve(runners), runners);
    stream.fill(batch.claims = arrays.claims.reserve(runners / warp_size), runners / warp_size);
    if (plan.observed) {
        stream.fill(batch.events = arrays.events.reserve(size), size);
    } else {
        stream.fill(batch.results = arrays.results.reserve(size), size, static_cast<unsigned char>(no_result));
    }

    const std::size_t draws = start_draws(std::ranges::max(plans_of(layout.parts()), {}, start_draws));
    if (draws <= most_thread_start_draws) {
        draw_starts_on_device(batch, draws, stream);
    } else if (!draw_starts_on_host(layout, batch, stream)) {
        return std::nullopt;
    }
    if (plan.controlled) {
        batch.controls = arrays.controls.reserve(size);
        begin_controls(batch, stream);
    }
    return batch;
}

}  // namespace ringmarch::detail
