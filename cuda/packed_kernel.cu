// A trial for each thread. `Layout` holds its arena and steps it.

#include "batch_queue.cuh"
#include "packed/long_tracks.cuh"
#include "packed/short_tracks.cuh"
#include "packed/varied.cuh"

namespace ringmarch::detail {
namespace {

constexpr unsigned most_packed_threads = 64;

template <class Layout, Counting Counted>
class ThreadTrial {
  public:
    __device__ ThreadTrial(const Batch& batch, Word* memory)
        : batch_(batch), step_words_(memory + Layout::arena_words(batch.shape)), arena_(batch.shape, memory) {}

    [[nodiscard]] __device__ bool live() const { return trial_ != no_trial; }

    __device__ __forceinline__ void load(Word trial) {
        trial_ = trial;
        copy_state(state_, batch_.states[trial]);
        arena_.load(stored());
        if constexpr (Counted == Counting::controls) {
            term_sums_ = batch_.controls[trial].term_sums;
            per_locust_ = per_locust(state_.locusts);
        }
        events_ = {};
    }

    /// Jumps over quiet steps. Then the trial has a step to do, or it has ended and the lane is idle.
    __device__ __forceinline__ void prepare() {
        const Plan& plan = part().plan;
        const Census<Word> census = arena_.census(plan.variants);
        if (observed ? state_.step < batch_.stop
                     : !has_ended<Layout::rules>(plan, census, state_.locusts, moment_of(0, state_.step))) {
            if (!plan.jumps || census.mixed != 0 || !arena_.is_settled()) return;
            const std::uint64_t target =
                end_of_quiet(observed ? last_jump_before(batch_.stop) : plan.max_steps, state_.event);
            arena_.jump(target - state_.step);
            state_.step = target;
            if (observed || target < plan.max_steps) return;
        }
        if (Counted != Counting::nothing || batch_.kept.include(trial_)) store();
        if constexpr (observed) {
            pause_trial(batch_, trial_, state_);
        } else {
            end_trial(batch_, trial_, result_of<Layout::rules>(plan, census, state_.locusts, state_.step));
        }
        trial_ = no_trial;
    }

    __device__ __forceinline__ void step() {
        const Plan& plan = part().plan;
        const std::uint64_t index = part().index_offset + trial_;
        const StepDraws<Word> draws{plan, moment_of(index, state_.step), step_words_};
        fill(draws);
        if constexpr (observed) {
            events_.sums.moved = 0;
            arena_.step(draws, index, state_, events_);
        } else if constexpr (Counted == Counting::controls) {
            ControlCounter<Word> counter{plan};
            arena_.step(draws, index, state_, counter);
            term_sums_.add(terms_of(plan, counter.sums, per_locust_));
        } else {
            NoCounter none;
            arena_.step(draws, index, state_, none);
        }
        ++state_.step;
    }

    __device__ __forceinline__ void park(unsigned runner) {
        store();
        park_trial(batch_, runner, trial_, state_);
    }

  private:
    static constexpr bool observed = Counted == Counting::events;

    [[nodiscard]] __device__ const Part& part() const { return batch_.parts[state_.part]; }
    [[nodiscard]] __device__ Cells<Word>* stored() const { return stored_arena(batch_, trial_); }

    __device__ __forceinline__ static void fill(const StepDraws<Word>& draws) {
        const Key key = draws.plan.key;
        Word* to = draws.words;
        RINGMARCH_ROLLED
        for (Word call = 0, calls = draws.plan.step_words.calls; call < calls; ++call) {
            for (const Word word : philox_by_rounds(counter_of(draws.moment, Purpose::step_words, call), key))
                *to++ = word;
        }
    }

    __device__ __forceinline__ void store() {
        arena_.store(stored());
        if constexpr (Counted == Counting::controls) batch_.controls[trial_].term_sums = term_sums_;
        if constexpr (observed) {
            TrialEvents& total = batch_.events[trial_];
            total.conflicts += events_.sums.conflicts;
            total.rational_switches += events_.sums.rational_switches;
            total.erratic_switches += events_.sums.erratic_switches;
            if (state_.step == batch_.stop) total.moved += events_.sums.moved;
        }
    }

    const Batch& batch_;
    Word* step_words_;
    Layout arena_;
    Word trial_ = no_trial;
    TrialState state_{};
    TermSums<Word> term_sums_{};
    Word per_locust_ = 0;
    EventCounter<Word> events_;  ///< Since the trial was loaded. A launch is far too short for them to wrap around.
};

template <class Layout, Counting Counted>
__global__ void __launch_bounds__(most_packed_threads, Layout::fewest_resident_blocks(Counted != Counting::nothing))
    packed_kernel(const __grid_constant__ Batch batch) {
    if (is_too_early<Counted>(batch)) return;
    const Deadline deadline = Deadline::from_now();
    const unsigned runner = blockIdx.x * blockDim.x + threadIdx.x;
    ThreadTrial<Layout, Counted> trial(batch, shared_words() + threadIdx.x * batch.runner.words);
    WarpQueue queue(batch);
    Word arriving = take_parked_trial(batch, runner);
    bool unprepared = false;
    while (true) {
        if (arriving != no_trial) trial.load(arriving);
        if (arriving != no_trial || unprepared) trial.prepare();
        // The vote also brings the lanes that took other ways back together.
        const Word idle = __ballot_sync(whole_warp, !trial.live());
        if (idle != 0 && !queue.is_dry()) {
            arriving = queue.take(idle);
            unprepared = false;
            continue;
        }
        if (trial.live()) trial.step();
        if (__any_sync(whole_warp, idle == whole_warp || deadline.has_passed(batch)) != 0) break;
        arriving = no_trial;
        unprepared = trial.live();
    }
    if (trial.live()) trial.park(runner);
    queue.save();
}

/// Only a layout that `Observes` has a kernel for observed plans.
template <class Layout, bool Observes = true>
std::optional<KernelShape> packed_shape(Plans plans, std::size_t shared_limit) {
    int step_words = 0;
    for (const Plan* plan : plans) step_words = std::max(step_words, Layout::step_words(*plan));
    // Odd, so that the threads of a warp reach the same word of their own on different banks.
    const auto thread_words = static_cast<Word>(Layout::arena_words(plans.front()->shape) + step_words) | 1;
    const std::size_t thread_bytes = sizeof(Word) * thread_words;
    if (warp_size * thread_bytes > shared_limit) return std::nullopt;
    // Single warps fill shared memory more tightly; pairs stay under the limit on resident blocks.
    const unsigned threads = most_packed_threads * thread_bytes <= shared_limit / 8 ? most_packed_threads : warp_size;
    StepKernel kernel = plans.front()->controlled ? packed_kernel<Layout, Counting::controls>
                                                  : packed_kernel<Layout, Counting::nothing>;
    if constexpr (Observes) {
        if (plans.front()->observed) kernel = packed_kernel<Layout, Counting::events>;
    }
    return KernelShape{.kernel = kernel,
                       .threads = threads,
                       .runners_per_block = threads,
                       .shared_bytes = threads * thread_bytes,
                       .runner = {thread_words, {}, {}}};
}

/// The layout for exactly the plans' tracks, if they are at most `Tracks`.
template <int Tracks>
std::optional<KernelShape> one_word_shape(Plans plans, std::size_t shared_limit) {
    if constexpr (Tracks != any_tracks) {
        if (plans.front()->shape.tracks != Tracks) return one_word_shape<Tracks - 1>(plans, shared_limit);
    }
    return packed_shape<ShortTracks<1, Tracks>, Tracks == any_tracks>(plans, shared_limit);
}

}  // namespace

std::optional<KernelShape> packed_kernel_shape(Plans plans, std::size_t shared_limit) {
    const Shape& shape = plans.front()->shape;
    // Two layouts serve all the variants, since each more would lengthen every build.
    if (some_are_varied(plans)) {
        return shape.track_words == 1 ? packed_shape<Varied<ShortTracks<1, any_tracks>>>(plans, shared_limit)
                                      : packed_shape<Varied<LongTracks>>(plans, shared_limit);
    }
    if (shape.track_words > 2) return packed_shape<LongTracks>(plans, shared_limit);
    if (shape.track_words == 2) return packed_shape<ShortTracks<2, any_tracks>>(plans, shared_limit);
    // A kernel for each number of tracks would save some instructions, but lengthen every build.
    if (plans.front()->observed) return one_word_shape<any_tracks>(plans, shared_limit);
    // With no switches there is nothing for registers to hand from track to track.
    if (shape.tracks > 1 && !phases_of(plans).switches) return one_word_shape<any_tracks>(plans, shared_limit);
    return one_word_shape<most_fixed_tracks>(plans, shared_limit);
}

}  // namespace ringmarch::detail
