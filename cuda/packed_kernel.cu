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

template <class Layout, Counting Counted>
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
        if constexpr (Counted == Counting::controls) {
            luck_ = batch_.controls[trial].luck;
            per_locust_ = per_locust(state_.locusts);
        }
        events_ = {};
    }

    /// Replaces ended trials and jumps over quiet steps, until there is a step to do or no trial is left.
    __device__ __forceinline__ void prepare() {
        constexpr bool observed = Counted == Counting::events;
        while (live()) {
            const Census<Word> census = arena_.census();
            if (observed ? state_.step < plan_.max_steps
                         : !has_ended(plan_, census, state_.locusts, moment_of(0, state_.step))) {
                if (!plan_.jumps || census.mixed != 0 || !arena_.is_settled()) return;
                const std::uint64_t target =
                    end_of_quiet(observed ? last_jump_before(plan_.max_steps) : plan_.max_steps, state_.event);
                arena_.jump(target - state_.step);
                state_.step = target;
                if (target < plan_.max_steps) return;
            }
            if (batch_.keeps_final_arenas) store();
            if constexpr (observed) {
                pause_trial(batch_, trial_, state_);
            } else {
                end_trial(batch_, trial_, result_of(plan_, census, state_.locusts, state_.step));
            }
            load(claim_new_trial(batch_));
        }
    }

    __device__ __forceinline__ void step() {
        const StepDraws<Word> draws{plan_, moment_of(index(), state_.step), step_words_};
        draws.fill_all();
        if constexpr (Counted == Counting::events) {
            events_.sums.moved = 0;
            arena_.step(draws, index(), state_, events_);
        } else if constexpr (Counted == Counting::controls) {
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
        if constexpr (Counted == Counting::controls) batch_.controls[trial_].luck = luck_;
        if constexpr (Counted == Counting::events) {
            TrialEvents& total = batch_.events[trial_];
            total.conflicts += events_.sums.conflicts;
            total.rational_switches += events_.sums.rational_switches;
            total.erratic_switches += events_.sums.erratic_switches;
            if (state_.step == plan_.max_steps) total.moved += events_.sums.moved;
        }
    }

    const Plan& plan_;
    const Batch& batch_;
    Word* step_words_;
    Layout arena_;
    Word trial_ = no_trial;
    TrialState state_{};
    Luck<Word> luck_{};
    Word per_locust_ = 0;
    EventCounter<Word> events_;  ///< Since the trial was loaded. A launch is far too short for them to wrap around.
};

template <class Layout, Counting Counted>
__global__ void __launch_bounds__(most_packed_threads, Layout::fewest_resident_blocks(Counted != Counting::nothing))
    packed_kernel(const __grid_constant__ Plan plan, const __grid_constant__ Batch batch) {
    const Deadline deadline = Deadline::from_now();
    const unsigned runner = blockIdx.x * blockDim.x + threadIdx.x;
    ThreadTrial<Layout, Counted> trial(plan, batch, shared_words() + threadIdx.x * words_per_thread<Layout>(plan));
    trial.load(resume_or_claim_trial(batch, runner));
    do {
        trial.prepare();
        // The vote also brings the lanes that refilled back together with the others.
        if (__ballot_sync(whole_warp, trial.live()) == 0) return;
        if (trial.live()) trial.step();
    } while (__any_sync(whole_warp, deadline.has_passed(batch)) == 0);
    if (trial.live()) trial.park(runner);
}

/// Only a layout that `Observes` has a kernel for an observed plan.
template <class Layout, bool Observes = true>
std::optional<KernelShape> packed_shape(const Plan& plan, std::size_t shared_limit) {
    const std::size_t thread_bytes = sizeof(Word) * static_cast<std::size_t>(words_per_thread<Layout>(plan));
    if (warp_size * thread_bytes > shared_limit) return std::nullopt;
    // Single warps fill shared memory more tightly; pairs stay under the limit on resident blocks.
    const unsigned threads = most_packed_threads * thread_bytes <= shared_limit / 8 ? most_packed_threads : warp_size;
    StepKernel kernel =
        plan.controlled ? packed_kernel<Layout, Counting::controls> : packed_kernel<Layout, Counting::nothing>;
    if constexpr (Observes) {
        if (plan.observed) kernel = packed_kernel<Layout, Counting::events>;
    }
    return KernelShape{kernel, threads, threads, threads * thread_bytes, 0};
}

/// The layout for exactly the plan's tracks, if they are at most `Tracks`.
template <int Tracks>
std::optional<KernelShape> one_word_shape(const Plan& plan, std::size_t shared_limit) {
    if constexpr (Tracks != any_tracks) {
        if (plan.shape.tracks != Tracks) return one_word_shape<Tracks - 1>(plan, shared_limit);
    }
    return packed_shape<ShortTracks<1, Tracks>, Tracks == any_tracks>(plan, shared_limit);
}

}  // namespace

std::optional<KernelShape> packed_kernel_shape(const Plan& plan, std::size_t shared_limit) {
    if (plan.shape.track_words > 2) return packed_shape<LongTracks>(plan, shared_limit);
    if (plan.shape.track_words == 2) return packed_shape<ShortTracks<2, any_tracks>>(plan, shared_limit);
    // A kernel for each number of tracks would save some instructions, but lengthen every build.
    if (plan.observed) return one_word_shape<any_tracks>(plan, shared_limit);
    // With no switches there is nothing for registers to hand from track to track.
    if (plan.shape.tracks > 1 && !plan.rational && !plan.erratic) return one_word_shape<any_tracks>(plan, shared_limit);
    return one_word_shape<most_fixed_tracks>(plan, shared_limit);
}

}  // namespace ringmarch::detail
