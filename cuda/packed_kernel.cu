// A trial for each thread, with its arena in shared memory: the CPU engine's step, with a warp for a vector.

#include "batch_queue.cuh"
#include "kernels.hpp"
#include "ringmarch/rules/erratic.hpp"
#include "ringmarch/rules/lane_march.hpp"
#include "ringmarch/rules/lane_switch.hpp"
#include "ringmarch/rules/quiet.hpp"
#include "ringmarch/rules/stopping.hpp"

namespace ringmarch::detail {
namespace {

constexpr unsigned most_packed_threads = 64;
constexpr unsigned fewest_resident_blocks = 10;  // Allows 96 registers; left to itself, ptxas spills to stay at 64.
constexpr unsigned whole_warp = ~0U;

/// Odd, so that the threads of a warp reach the same field of their own arenas on different banks.
RINGMARCH_INLINE int words_per_thread(const Plan& plan) {
    const int scratch = plan.shape.track_words > 1 ? plan.shape.track_words * words_in<TrackScratch<Word>> : 0;
    return (plan.shape.words * words_in<Slot<Word>> + 4 * plan.step_words.calls + scratch) | 1;
}

template <bool OneWord>
class ThreadTrial {
  public:
    __device__ ThreadTrial(const Plan& plan, const Batch& batch, Word* memory)
        : plan_(plan),
          batch_(batch),
          ring_{plan.shape},
          arena_(reinterpret_cast<Slot<Word>*>(memory)),
          step_words_(reinterpret_cast<Word*>(arena_ + plan.shape.words)),
          scratch_(reinterpret_cast<TrackScratch<Word>*>(step_words_ + 4 * plan.step_words.calls)) {}

    [[nodiscard]] __device__ bool live() const { return trial_ != no_trial; }

    __device__ __forceinline__ void load(Word trial) {
        trial_ = trial;
        if (!live()) return;
        state_ = batch_.states[trial];
        const Cells<Word>* stored = stored_arena(plan_, batch_, trial);
        for (int word = 0; word < plan_.shape.words; ++word) {
            arena_[word].cw = stored[word].cw;
            arena_[word].ccw = stored[word].ccw;
        }
    }

    /// Replaces ended trials and jumps over quiet steps, until there is a step to do or no trial is left.
    __device__ __forceinline__ void prepare() {
        while (live()) {
            const Census<Word> census = take_census(ring_, arena_);
            if (!has_ended(plan_, census, state_.locusts, moment())) {
                if (!plan_.jumps || census.mixed != 0 || unsettled_tracks(ring_, arena_) != 0) return;
                const std::uint64_t target = end_of_quiet(plan_, state_.event);
                jump_lane(ring_, arena_, 0, target - state_.step);
                state_.step = target;
                if (target < plan_.max_steps) return;
            }
            if (batch_.keeps_final_arenas) store_arena();
            end_trial(batch_, trial_, result_of(plan_, census, state_.locusts, state_.step));
            load(claim_new_trial(batch_));
        }
    }

    __device__ __forceinline__ void step() {
        const StepDraws<Word> draws{plan_, moment(), step_words_};
        draws.fill_all();
        march_arena(ring_, draws, arena_, scratch_);
        if (state_.event.step == state_.step) {
            state_.event = mark_rare_erratic(plan_, arena_, 0, index(), state_.locusts, state_.event);
        }
        switch_arena(ring_, draws, arena_);
        ++state_.step;
    }

    __device__ __forceinline__ void park(unsigned runner) const {
        store_arena();
        park_trial(batch_, runner, trial_, state_);
    }

  private:
    [[nodiscard]] __device__ std::uint64_t index() const { return batch_.first_trial + trial_; }
    [[nodiscard]] __device__ Moment<Word> moment() const { return moment_of(index(), state_.step); }

    __device__ __forceinline__ void store_arena() const {
        Cells<Word>* stored = stored_arena(plan_, batch_, trial_);
        for (int word = 0; word < plan_.shape.words; ++word) stored[word] = {arena_[word].cw, arena_[word].ccw};
    }

    const Plan& plan_;
    const Batch& batch_;
    Ring<OneWord> ring_;
    Slot<Word>* arena_;
    Word* step_words_;
    TrackScratch<Word>* scratch_;
    Word trial_ = no_trial;
    TrialState state_{};
};

template <bool OneWord>
__global__ void __launch_bounds__(most_packed_threads, fewest_resident_blocks)
    packed_kernel(const __grid_constant__ Plan plan, const __grid_constant__ Batch batch) {
    const long long deadline = clock64() + batch.launch_cycles;
    const unsigned runner = blockIdx.x * blockDim.x + threadIdx.x;
    ThreadTrial<OneWord> trial(plan, batch, shared_words() + threadIdx.x * words_per_thread(plan));
    trial.load(resume_or_claim_trial(batch, runner));
    do {
        trial.prepare();
        // The vote also brings the lanes that refilled back together with the others.
        if (__ballot_sync(whole_warp, trial.live()) == 0) return;
        if (trial.live()) trial.step();
    } while (__any_sync(whole_warp, clock64() > deadline) == 0);
    if (trial.live()) trial.park(runner);
}

}  // namespace

std::optional<KernelShape> packed_kernel_shape(const Plan& plan, std::size_t shared_limit) {
    const std::size_t thread_bytes = sizeof(Word) * static_cast<std::size_t>(words_per_thread(plan));
    if (warp_size * thread_bytes > shared_limit) return std::nullopt;
    // Single warps fill shared memory more tightly; pairs stay under the limit on resident blocks.
    const unsigned threads = most_packed_threads * thread_bytes <= shared_limit / 8 ? most_packed_threads : warp_size;
    const StepKernel kernel = plan.shape.track_words == 1 ? packed_kernel<true> : packed_kernel<false>;
    return KernelShape{kernel, threads, threads, threads * thread_bytes, 0};
}

}  // namespace ringmarch::detail
