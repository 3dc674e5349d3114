// A trial for each block and a thread for each word of it.

#include <algorithm>

#include "batch_queue.cuh"
#include "block_step.cuh"

namespace ringmarch::detail {
namespace {

constexpr unsigned most_block_threads = 512;

/// Steps the loaded trial until it ends or the time is up, and returns the arena's last flags.
/// A trial gets at least one step, so that even the shortest launch makes progress.
__device__ __forceinline__ Word advance(const BlockStepper& stepper, std::uint64_t trial, TrialState& state,
                                        long long deadline) {
    const Plan& plan = stepper.plan;
    for (bool stepped = false;; stepped = true) {
        const bool out_of_time = stepped && threadIdx.x == 0 && clock64() > deadline;
        const Word flags = gather_flags(plan, stepper.words, stepper.work, stepper.control, out_of_time);
        if (has(flags, flag::out_of_time)) return flags;
        if (has_ended(plan, census_of(flags), state.locusts, moment_of(trial, state.step))) return flags;
        if (plan.jumps && !has(flags, flag::mixed | flag::unsettled)) {
            const std::uint64_t target = end_of_quiet(plan, stepper.control.event);
            stepper.jump(target - state.step);
            state.step = target;
            if (target == plan.max_steps) return flags;
        }
        stepper.step(trial, state.step++, state.locusts);
    }
}

template <bool OnChip>
__global__ void __launch_bounds__(most_block_threads, 1)
    block_kernel(const __grid_constant__ Plan plan, const __grid_constant__ Batch batch) {
    const long long deadline = clock64() + batch.launch_cycles;
    const bool leads = threadIdx.x == 0;
    BlockControl& control = *reinterpret_cast<BlockControl*>(shared_words());
    const BlockWorkspace work(plan.shape, OnChip ? shared_words() + words_in<BlockControl>
                                                 : batch.workspaces + blockIdx.x * BlockWorkspace::words_needed(plan));
    const ThreadWords words(plan.shape);
    const BlockStepper stepper{plan, words, work, control};

    if (leads) control.trial = resume_or_claim_trial(batch, blockIdx.x);
    __syncthreads();
    while (control.trial != no_trial) {
        const Word trial = control.trial;
        Cells<Word>* stored = stored_arena(plan, batch, trial);
        TrialState state = batch.states[trial];
        if (leads) control.event = state.event;
        clear_flags(words, work, control);
        words.each([&](const Site& site) {
            work.slots[site.word].cw = stored[site.word].cw;
            work.slots[site.word].ccw = stored[site.word].ccw;
        });
        __syncthreads();

        const Census<Word> census = census_of(advance(stepper, batch.first_trial + trial, state, deadline));
        const bool ended = has_ended(plan, census, state.locusts, moment_of(0, state.step));
        if (!ended || batch.keeps_final_arenas) {
            words.each(
                [&](const Site& site) { stored[site.word] = {work.slots[site.word].cw, work.slots[site.word].ccw}; });
        }
        if (leads) {
            if (ended) {
                end_trial(batch, trial, result_of(plan, census, state.locusts, state.step));
            } else {
                park_trial(batch, blockIdx.x, trial, {state.step, control.event, state.locusts});
            }
            control.trial = ended && clock64() <= deadline ? claim_new_trial(batch) : no_trial;
        }
        __syncthreads();
    }
}

}  // namespace

KernelShape block_kernel_shape(const Plan& plan, std::size_t shared_limit) {
    const unsigned warps = (static_cast<unsigned>(plan.shape.words) + warp_size - 1) / warp_size;
    const unsigned threads = std::min(warps * warp_size, most_block_threads);
    const std::size_t workspace = BlockWorkspace::words_needed(plan);
    const std::size_t on_chip_bytes = sizeof(BlockControl) + workspace * sizeof(Word);
    if (on_chip_bytes <= shared_limit) return {block_kernel<true>, threads, 1, on_chip_bytes, 0};
    return {block_kernel<false>, threads, 1, sizeof(BlockControl), workspace};
}

}  // namespace ringmarch::detail
