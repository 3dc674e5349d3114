// A trial for each thread. `Layout` holds its arena and steps it.

#include "batch_queue.cuh"
#include "packed/long_tracks.cuh"
#include "packed/short_tracks.cuh"

namespace ringmarch::detail {
namespace {

constexpr unsigned most_packed_threads = 64;

/// Odd, so that the threads of a warp reach the same word of their own on different banks.
template <class Layout>
RINGMARCH_INLINE int words_per_thread(const Plan& plan) {
    return (4 * plan.step_words.calls + Layout::memory_words(plan)) | 1;
}

template <class Layout, bool Controlled>
class ThreadTrial {
  public:
    __device__ ThreadTrial(const Plan& plan, const Batch& batch, Word* memory)
        : plan_(plan), batch_(batch), step_words_(memory), arena_(plan, memory + 4 * plan.step_words.calls) {}

    [[nodiscard]] __device__ bool live() const { return trial_ != no_trial; }

    __device__ __forceinline__ void load(Word trial) {
        trial_ = trial;
        if (!live()) return;
        copy_state(state_, batch_.states[trial]);
        arena_.load(stored());
        if constexpr (Controlled) {
            luck_ = batch_.controls[trial].luck;
            per_locust_ = per_locust(state_.locusts);
        }
    }

    /// Replaces ended trials and jumps over quiet steps, until there is a step to do or no trial is left.
    __device__ __forceinline__ void prepare() {
        while (live()) {
            const Census<Word> census = arena_.census();
            if (!has_ended(plan_, census, state_.locusts, moment_of(0, state_.step))) {
                if (!plan_.jumps || census.mixed != 0 || !arena_.is_settled()) return;
                const std::uint64_t target = end_of_quiet(plan_, state_.event);
                arena_.jump(target - state_.step);
                state_.step = target;
                if (target < plan_.max_steps) return;
            }
            if (batch_.keeps_final_arenas) store();
            end_trial(batch_, trial_, result_of(plan_, census, state_.locusts, state_.step));
            load(claim_new_trial(batch_));
        }
    }

    __device__ __forceinline__ void step() {
        const StepDraws<Word> draws{plan_, moment_of(index(), state_.step), step_words_};
        draws.fill_all();
        if constexpr (Controlled) {
            LuckCounter<Word> counter{plan_};
            arena_.step(draws, index(), state_, counter);
            luck_.add(terms_of(plan_, counter.sums, per_locust_));
        } else {
            NoCounter none;
            arena_.step(draws, index(), state_, none);
        }
        ++state_.step;
    }

    __device__ __forceinline__ void park(unsigned runner) {
        store();
        park_trial(batch_, runner, trial_, state_);
    }

  private:
    [[nodiscard]] __device__ std::uint64_t index() const { return batch_.first_trial + trial_; }
    [[nodiscard]] __device__ Cells<Word>* stored() const { return stored_arena(plan_, batch_, trial_); }

    __device__ __forceinline__ void store() {
        arena_.store(stored());
        if constexpr (Controlled) batch_.controls[trial_].luck = luck_;
    }

    const Plan& plan_;
    const Batch& batch_;
    Word* step_words_;
    Layout arena_;
    Word trial_ = no_trial;
    TrialState state_{};
    Luck<Word> luck_{};
    Word per_locust_ = 0;
};

template <class Layout, bool Controlled>
__global__ void __launch_bounds__(most_packed_threads, Layout::fewest_resident_blocks(Controlled))
    packed_kernel(const __grid_constant__ Plan plan, const __grid_constant__ Batch batch) {
    const Deadline deadline = Deadline::from_now();
    const unsigned runner = blockIdx.x * blockDim.x + threadIdx.x;
    ThreadTrial<Layout, Controlled> trial(plan, batch, shared_words() + threadIdx.x * words_per_thread<Layout>(plan));
    trial.load(resume_or_claim_trial(batch, runner));
    do {
        trial.prepare();
        // The vote also brings the lanes that refilled back together with the others.
        if (__ballot_sync(whole_warp, trial.live()) == 0) return;
        if (trial.live()) trial.step();
    } while (__any_sync(whole_warp, deadline.has_passed(batch)) == 0);
    if (trial.live()) trial.park(runner);
}

template <class Layout>
std::optional<KernelShape> packed_shape(const Plan& plan, std::size_t shared_limit) {
    const std::size_t thread_bytes = sizeof(Word) * static_cast<std::size_t>(words_per_thread<Layout>(plan));
    if (warp_size * thread_bytes > shared_limit) return std::nullopt;
    // Single warps fill shared memory more tightly; pairs stay under the limit on resident blocks.
    const unsigned threads = most_packed_threads * thread_bytes <= shared_limit / 8 ? most_packed_threads : warp_size;
    const StepKernel kernel = plan.controlled ? packed_kernel<Layout, true> : packed_kernel<Layout, false>;
    return KernelShape{kernel, threads, threads, threads * thread_bytes, 0};
}

/// The layout for exactly the plan's tracks, if they are at most `Tracks`.
template <int Tracks>
std::optional<KernelShape> one_word_shape(const Plan& plan, std::size_t shared_limit) {
    if constexpr (Tracks != any_tracks) {
        if (plan.shape.tracks != Tracks) return one_word_shape<Tracks - 1>(plan, shared_limit);
    }
    return packed_shape<ShortTracks<1, Tracks>>(plan, shared_limit);
}

}  // namespace

std::optional<KernelShape> packed_kernel_shape(const Plan& plan, std::size_t shared_limit) {
    if (plan.shape.track_words > 2) return packed_shape<LongTracks>(plan, shared_limit);
    if (plan.shape.track_words == 2) return packed_shape<ShortTracks<2, any_tracks>>(plan, shared_limit);
    // With no switches there is nothing for registers to hand from track to track.
    if (plan.shape.tracks > 1 && !plan.rational && !plan.erratic) return one_word_shape<any_tracks>(plan, shared_limit);
    return one_word_shape<most_fixed_tracks>(plan, shared_limit);
}

}  // namespace ringmarch::detail
