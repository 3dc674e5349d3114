#include "batch_runner.hpp"

#include <numeric>

#include "statistics/tally.hpp"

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

/// The first launch of a batch gets no time, so that every runner parks its first trial after a step or a few. The
/// comparison with the CPU then covers parking in every batch, however short.
constexpr Word brief_launch = 0;

/// The stop that has the most steps before it.
std::size_t longest_stride(std::span<const std::uint64_t> at) {
    std::vector<std::uint64_t> strides(at.size());
    std::adjacent_difference(at.begin(), at.end(), strides.begin());
    return static_cast<std::size_t>(std::ranges::max_element(strides) - strides.begin());
}

class AtWork : Pinned {
  public:
    explicit AtWork(std::atomic<unsigned>& count) : count_(count) { ++count_; }
    ~AtWork() { --count_; }

  private:
    std::atomic<unsigned>& count_;
};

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

/// The blocks of a batch's launches. With only its stream's share of the GPU, each runner gets as many trials as it
/// would if all streams' batches were one. The grid never shrinks, since a parked trial waits for its own runner.
class BatchRunner::Grid {
  public:
    Grid(const KernelFit& fit, Word trials) : fit_(fit), most_(fit.blocks_for(trials)) {
        // With this many trials for each, more runners cost next to nothing, and take the room that others leave.
        constexpr Word plenty_of_trials = 64;
        grow_to(std::max(fit.own_blocks, trials / fit.shape.runners_per_block / plenty_of_trials));
    }

    /// Takes its part of what idle streams leave, as far as the `unclaimed` trials give each new runner several.
    void share_among(unsigned streams, Word unclaimed) {
        constexpr Word several_trials = 4;
        grow_to(std::min(fit_.blocks / streams,
                         fit_.own_blocks + unclaimed / fit_.shape.runners_per_block / several_trials));
    }

    void launch(Batch batch, Word cycles, Stream& stream) const {
        batch.launch_cycles = cycles;
        launch_steps(fit_.shape, blocks_, batch, stream.get());
    }

  private:
    void grow_to(unsigned blocks) { blocks_ = std::clamp(blocks, blocks_, most_); }

    const KernelFit& fit_;
    unsigned most_;
    unsigned blocks_ = 1;
};

std::optional<BatchOutput> BatchRunner::run(const BatchLayout& layout, const KernelFit& fit, BatchWishes wishes) {
    const AtWork at_work(shared_->at_work);
    const std::optional<Batch> batch = start_batch(layout, fit, arrays_, stream_);
    if (!batch) return std::nullopt;
    const Grid grid(fit, batch->size);
    return layout.first_plan().observed ? observe(layout, *batch, grid) : run_to_ends(layout, *batch, grid, wishes);
}

std::optional<BatchOutput> BatchRunner::run_to_ends(const BatchLayout& layout, Batch batch, Grid grid,
                                                    BatchWishes wishes) {
    stream_.fill(batch.counters = arrays_.counters.reserve(1), 1);
    {
        const ProfilerRange range("steps");
        grid.launch(batch, brief_launch, stream_);
        while (true) {
            if (layout.parts().front().control.cancelled()) return std::nullopt;
            grid.launch(batch, launch_cycles_, stream_);
            const auto [claimed, ended] = stream_.download(batch.counters, 1)->front();
            if (batch.size - ended <= wishes.most_stragglers) break;
            grid.share_among(shared_->at_work, batch.size - std::min(claimed, batch.size));
        }
    }
    return gather(layout, batch, wishes.lists_results);
}

BatchOutput BatchRunner::gather(const BatchLayout& layout, const Batch& batch, bool lists_results) {
    const ProfilerRange range("gathering");
    BatchOutput output;
    const auto words = static_cast<std::size_t>(batch.shape.words);
    for (const Word sample : layout.samples())
        output.arenas.push_back(stream_.fetch(batch.arenas + sample * words, words));
    if (lists_results) output.results = stream_.fetch(batch.results, batch.size);
    const bool controlled = layout.first_plan().controlled;
    if (controlled) arrays_.control_summer.add_up(batch, layout.tallies(), stream_);
    const std::vector<ResultGroup> groups = arrays_.reducer.group(batch, stream_);

    auto group = groups.begin();
    for (Word tally = 0; tally < layout.tallies(); ++tally) {
        const PlannedRange& part = layout.parts()[layout.part_of(tally)];
        TallyBuilder builder(part.seed, {}, part.control);
        std::uint64_t counted = 0;
        for (; group != groups.end() && group->tally == tally; counted += group++->count) {
            if (!group->result) {
                output.stragglers.push_back(group->first);
                continue;
            }
            builder.add_alike(*group->result, group->count);
            if (group->result->outcome == Outcome::finished)
                builder.offer_longest(layout.trial_at(group->first), group->result->steps);
        }
        output.counts_add_up = output.counts_add_up && counted == layout.trials_in(tally);
        if (controlled) builder.add_rows(arrays_.control_summer.sums_of(tally, part.plan->global));
        output.tallies.push_back(std::move(builder).finish());
    }
    return output;
}

/// The whole batch goes from one stop to the next, so the step kernels hold none of the reading. The host queues the
/// launches of many stops and then waits once. If one runs out of time, those behind it do nothing.
std::optional<BatchOutput> BatchRunner::observe(const BatchLayout& layout, Batch batch, Grid grid) {
    constexpr std::size_t most_queued_stops = 32;
    // The stops that are queued together share the time of this many launches.
    constexpr std::size_t launches_a_wait = 4;
    const ProfilerRange range("observing");
    const RunControl& control = layout.parts().front().control;
    const std::size_t stops = control.at.size();
    BatchCounters* const counters = arrays_.counters.reserve(stops);
    stream_.fill(counters, stops);
    std::vector<TallyBuilder> builders;
    builders.reserve(layout.tallies());
    for (Word tally = 0; tally < layout.tallies(); ++tally)
        builders.emplace_back(0, TrialRange{0, layout.trials_in(tally)}, control, batch.shape.tracks);

    const std::size_t most_queued = std::clamp<std::size_t>(
        Stream::buffer_bytes / ObservedSummer::bytes_per_reading(batch.shape) / layout.tallies(), 1, most_queued_stops);
    const std::size_t brief_stop = longest_stride(control.at);
    ObservedSummer& summer = arrays_.observed_summer;
    for (std::size_t done = 0, wanted = most_queued; done < stops; grid.share_among(shared_->at_work, batch.size)) {
        if (control.cancelled()) return std::nullopt;
        const std::size_t queued = std::min({wanted, most_queued, stops - done});
        const auto cycles = static_cast<Word>(launch_cycles_ * launches_a_wait / std::max(queued, launches_a_wait));
        summer.clear(batch.shape, layout.tallies(), queued, stream_);
        for (std::size_t stop = done; stop < done + queued; ++stop) {
            batch.stop = control.at[stop];
            batch.counters = counters + stop;
            batch.counters_before = stop > 0 ? counters + stop - 1 : nullptr;
            if (stop == brief_stop) grid.launch(batch, brief_launch, stream_);
            grid.launch(batch, cycles, stream_);
            summer.read(batch, stop - done, stream_);
        }
        summer.fetch(stream_);
        const Fetched<BatchCounters> came = stream_.download(counters + done, queued);
        const auto reached = static_cast<std::size_t>(std::ranges::count(*came, batch.size, &BatchCounters::ended));
        for (Word tally = 0; tally < layout.tallies(); ++tally) {
            for (std::size_t stop = 0; stop < reached && layout.trials_in(tally) > 0; ++stop)
                summer.add_to(builders[tally].sums_at(done + stop), stop, tally);
        }
        done += reached;
        wanted = std::max<std::size_t>(2 * reached, 1);
    }
    BatchOutput output;
    for (TallyBuilder& builder : builders) output.tallies.push_back(std::move(builder).finish());
    return output;
}

}  // namespace ringmarch::detail
