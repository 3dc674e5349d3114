#include "batch_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ringmarch::detail {
namespace {

/// These bound the start kernel's time, as the clock bounds the others'.
constexpr std::size_t most_batch_trials = 1 << 22;
constexpr std::size_t most_batch_start_draws = 1 << 26;
constexpr std::size_t most_thread_start_draws = 1 << 12;

std::size_t start_draws(const Plan& plan) {
    return static_cast<std::size_t>(plan.shape.words) + (plan.start == StartLaw::locusts ? plan.start_locusts : 0);
}

std::size_t bytes_per_trial(const Plan& plan) {
    return plan.shape.words * sizeof(Cells<Word>) + sizeof(TrialState) + sizeof(PackedResult) +
           Reducer::bytes_per_trial + (plan.controlled ? sizeof(TrialControls) : 0) +
           (plan.observed ? sizeof(TrialEvents) : 0);
}

unsigned blocks_for_trials(const KernelFit& fit, Word trials) {
    const unsigned per_block = fit.shape.runners_per_block;
    return std::min(fit.blocks, (trials + per_block - 1) / per_block);
}

/// A plan's own table lies in the host's memory.
Plan with_start_table(Plan plan, const Word* table) {
    plan.start_table = table;
    return plan;
}

}  // namespace

BatchRunner::BatchRunner(const GpuOptions& options)
    : streams_(static_cast<std::size_t>(options.streams)),
      memory_share_(fair_share()),
      shared_limit_(static_cast<std::size_t>(attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin, options.device))),
      multiprocessors_(static_cast<unsigned>(attribute(cudaDevAttrMultiProcessorCount, options.device))),
      launch_cycles_(static_cast<Word>(options.launch_milliseconds * attribute(cudaDevAttrClockRate, options.device))) {
}

std::size_t BatchRunner::fair_share() const {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "asking for the free memory");
    // Half, because the arrays keep their largest sizes, which different points reach in different arrays.
    return free / 2 / streams_;
}

bool BatchRunner::shrink() {
    stream_.wait();
    memory_ = {};
    const bool could_shrink = memory_share_ > 0;
    memory_share_ = std::min(memory_share_ / 2, fair_share());
    return could_shrink;
}

std::optional<KernelFit> BatchRunner::fit(const Plan& plan, GpuKernel kernel) const {
    const std::optional<KernelShape> shape = kernel == GpuKernel::packed ? packed_kernel_shape(plan, shared_limit_)
                                                                         : block_kernel_shape(plan, shared_limit_);
    if (!shape) return std::nullopt;
    const auto* function = reinterpret_cast<const void*>(shape->kernel);
    // Always the full limit: the setting is shared with the other streams, which may run other points.
    check(cudaFuncSetAttribute(function, cudaFuncAttributeMaxDynamicSharedMemorySize, static_cast<int>(shared_limit_)),
          "raising the shared memory limit");
    int resident = 0;
    check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, function, static_cast<int>(shape->threads),
                                                        shape->shared_bytes),
          "sizing a launch");
    const std::size_t affordable =
        memory_share_ / (shape->global_workspace_words * sizeof(Word) + bytes_per_trial(plan));
    const std::size_t blocks = std::min(affordable, std::size_t{multiprocessors_} * static_cast<std::size_t>(resident));
    return KernelFit{*shape, static_cast<unsigned>(std::max<std::size_t>(blocks, 1))};
}

Word BatchRunner::capacity(const Plan& plan, const KernelFit& fit) const {
    const std::size_t workspaces = fit.blocks * fit.shape.global_workspace_words * sizeof(Word);
    if (workspaces + bytes_per_trial(plan) > memory_share_) {
        throw GpuFailure(Message{
            fmt::format(
                "a trial of {} x {} cells needs {} KiB of GPU memory and only {} KiB can be spared; free some, or use ",
                plan.shape.length, plan.shape.tracks, (workspaces + bytes_per_trial(plan)) >> 10, memory_share_ >> 10),
            Mention{"backend", "cpu"}});
    }
    const std::size_t timely = std::max<std::size_t>(most_batch_start_draws / start_draws(plan), fit.blocks);
    return static_cast<Word>(
        std::min({(memory_share_ - workspaces) / bytes_per_trial(plan), timely, most_batch_trials}));
}

/// One GPU thread would take too long over a large start.
bool BatchRunner::upload_starts(const Plan& plan, const Batch& batch, const RunControl& control) {
    std::vector<Cells<Word>> arena(plan.shape.words);
    std::vector<TrialState> states(batch.size);
    for (Word trial = 0; trial < batch.size; ++trial) {
        if (control.cancelled()) return false;
        states[trial] = start_trial(plan, batch.first_trial + trial, arena.data());
        stream_.upload(batch.arenas + trial * arena.size(), arena.data(), arena.size());
    }
    stream_.upload(batch.states, states.data(), states.size());
    return true;
}

std::optional<Batch> BatchRunner::start(const Plan& plan, const KernelFit& fit, TrialRange range,
                                        const RunControl& control, bool keep_final_arenas) {
    const auto size = static_cast<Word>(range.size());
    const unsigned blocks = blocks_for_trials(fit, size);
    const Batch batch{.first_trial = range.begin,
                      .size = size,
                      .keeps_final_arenas = keep_final_arenas || plan.controlled || plan.observed,
                      .launch_cycles = launch_cycles_,
                      .arenas = memory_.arenas.reserve(std::size_t{size} * plan.shape.words),
                      .states = memory_.states.reserve(size),
                      .results = memory_.results.reserve(size),
                      .counters = memory_.counters.reserve(1),
                      .parked = memory_.parked.reserve(fit.runners()),
                      .workspaces = memory_.workspaces.reserve(blocks * fit.shape.global_workspace_words),
                      .controls = memory_.controls.reserve(plan.controlled ? size : 0),
                      .events = memory_.events.reserve(plan.observed ? size : 0)};
    stream_.clear(batch.parked, fit.runners());
    if (plan.observed) stream_.clear(batch.events, size);

    if (start_draws(plan) <= most_thread_start_draws) {
        Word* const table = memory_.start_table.reserve(plan.start_table_size);
        stream_.upload(table, plan.start_table, plan.start_table_size);
        launch_starts(with_start_table(plan, table), batch, stream_.get());
    } else if (!upload_starts(plan, batch, control)) {
        return std::nullopt;
    }
    if (plan.controlled) begin_controls(with_start_table(plan, nullptr), batch, stream_);
    return batch;
}

bool BatchRunner::finish(const Plan& plan, const KernelFit& fit, const Batch& batch, const RunControl& control) {
    stream_.clear(batch.counters, 1);
    while (!control.cancelled()) {
        launch_steps(fit.shape, blocks_for_trials(fit, batch.size), with_start_table(plan, nullptr), batch,
                     stream_.get());
        if (stream_.download(batch.counters, 1).front().ended == batch.size) return true;
    }
    return false;
}

std::optional<Batch> BatchRunner::run(const Plan& plan, const KernelFit& fit, TrialRange range,
                                      const RunControl& control, bool keep_final_arenas) {
    const std::optional<Batch> batch = start(plan, fit, range, control, keep_final_arenas);
    return batch && finish(plan, fit, *batch, control) ? batch : std::nullopt;
}

/// The whole batch goes from one step asked for to the next, so the step kernels hold none of the reading.
std::optional<std::vector<PowerSums>> BatchRunner::observe(Plan plan, const KernelFit& fit, TrialRange range,
                                                           const RunControl& control) {
    const std::optional<Batch> batch = start(plan, fit, range, control, true);
    if (!batch || control.cancelled()) return std::nullopt;
    std::vector<PowerSums> sums;
    for (const std::uint64_t step : control.at) {
        plan.max_steps = step;
        if (step > 0 && !finish(plan, fit, *batch, control)) return std::nullopt;
        std::ranges::copy(memory_.observed.sums_of(plan.shape, *batch, stream_), std::back_inserter(sums));
    }
    return sums;
}

std::vector<TrialResult> BatchRunner::results_of(const Batch& batch) const {
    std::vector<TrialResult> results;
    for (const PackedResult packed : stream_.download(batch.results, batch.size))
        results.push_back(unpack_result(packed));
    return results;
}

ControlSums BatchRunner::controls_of(const Plan& plan, const Batch& batch) {
    return plan.controlled ? memory_.summer.sums_of(plan, batch, stream_) : ControlSums{};
}

void BatchRunner::add_to(TallyBuilder& tally, const Plan& plan, const Batch& batch) {
    const ControlSums controls = controls_of(plan, batch);
    memory_.reducer.add_to(tally, batch, stream_);
    tally.add_rows(controls);
}

std::vector<Cells<Word>> BatchRunner::final_arena(const Plan& plan, const Batch& batch, Word trial) const {
    const auto words = static_cast<std::size_t>(plan.shape.words);
    return stream_.download(batch.arenas + trial * words, words);
}

}  // namespace ringmarch::detail
