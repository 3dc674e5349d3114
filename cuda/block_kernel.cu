// A trial for each block and a thread for each word of it.

#include "block/block_team.cuh"
#include "block/team_counters.cuh"
#include "block/team_trial.cuh"
#include "block/warp_team.cuh"

namespace ringmarch::detail {
namespace {

template <Counting Counted, class Team>
using CounterOf =
    std::conditional_t<Counted == Counting::nothing, NoTeamCounter,
                       std::conditional_t<Counted == Counting::controls, TeamControls<Team>, TeamEvents<Team>>>;

template <Rules Compiled, Counting Counted, class Team>
__device__ __forceinline__ void run_active_trial(const Batch& batch, Team& team) {
    const Plan& plan = active_part(batch).plan;
    team.each([&](const Site& site) RINGMARCH_LAMBDA {
        const Cells<Word> cells = site.is_real() ? stored_arena(batch, active().trial)[site.word] : Cells<Word>{};
        show_cells(team, site, cells.cw, cells.ccw);
        // Without rational switches, no phase sets these.
        team.show(site.word, &Board::rational, 0);
        team.show(site.word, &Board::safe_cw, 0);
        team.show(site.word, &Board::safe_ccw, 0);
    });
    constexpr bool observed = Counted == Counting::events;
    CounterOf<Counted, Team> counter(plan, batch.shape, team);
    TeamTrial<Compiled, Team, CounterOf<Counted, Team>> stepper(plan, batch, team, counter);
    const Census<Word> census = stepper.advance();
    const Word trial = active().trial;
    const Word locusts = active().state.locusts;
    const bool ended = observed ? stepper.step() == batch.stop
                                : has_ended<Compiled>(plan, census, locusts, moment_of(0, stepper.step()));
    team.each([&](const Site& site) RINGMARCH_LAMBDA {
        if (site.is_real()) stored_arena(batch, trial)[site.word] = cells_of(team, site);
    });
    if constexpr (Counted == Counting::controls) counter.store(batch.controls[trial].term_sums);
    if constexpr (observed) counter.store(batch.events[trial], ended);
    team.meet();
    if (threadIdx.x != 0) return;
    if (ended && !observed) {
        end_trial(batch, trial, result_of<Compiled>(plan, census, locusts, stepper.step()));
    } else {
        active().state.step = stepper.step();
        ended ? pause_trial(batch, trial, active().state) : park_trial(batch, blockIdx.x, trial, active().state);
    }
    activate_trial<Counted>(batch, ended && !active().deadline.has_passed(batch) ? claim_trials(batch, 1) : no_trial);
}

/// As a launch bound, it holds a team to 64 registers, which lets a multiprocessor have 32 of its warps; or to the 72
/// that counting needs, or the 96 that variants do.
constexpr unsigned most_threads(Rules rules, bool counts) {
    if (rules == Rules::varied) return 640;
    return counts ? 896 : most_block_threads;
}

/// With its words in global memory, a team that counts needs still more. Unless it is told that one resident
/// block is enough, there and with variants, ptxas spills to make room for two.
template <class Team, Rules Compiled, Counting Counted>
constexpr bool needs_room =
    Compiled == Rules::varied || (Counted != Counting::nothing && std::is_same_v<Team, BlockTeam<Home::global>>);

template <class Team, Rules Compiled, Counting Counted>
constexpr unsigned launch_bound = needs_room<Team, Compiled, Counted> && std::is_same_v<Team, BlockTeam<Home::global>>
                                      ? BlockTeam<Home::global>::striding_threads
                                      : most_threads(Compiled, Counted != Counting::nothing);

template <class Team, Rules Compiled, Counting Counted>
__global__ void __launch_bounds__((launch_bound<Team, Compiled, Counted>),
                                  (needs_room<Team, Compiled, Counted> ? 1 : 0))
    block_kernel(const __grid_constant__ Batch batch) {
    if (agreed(is_too_early<Counted>(batch))) return;
    if (threadIdx.x == 0) {
        active().deadline = Deadline::from_now();
        const Word parked = take_parked_trial(batch, blockIdx.x);
        activate_trial<Counted>(batch, parked != no_trial ? parked : claim_trials(batch, 1));
    }
    Team team(batch);
    team.meet();
    while (agreed(active().trial != no_trial)) {
        run_active_trial<Compiled, Counted>(batch, team);
        team.meet();
    }
}

template <class Team, Rules Compiled>
StepKernel kernel_for(const Plan& plan) {
    if (plan.observed) return block_kernel<Team, Compiled, Counting::events>;
    return plan.controlled ? block_kernel<Team, Compiled, Counting::controls>
                           : block_kernel<Team, Compiled, Counting::nothing>;
}

template <bool OneWord, Rules Compiled = Rules::paper>
KernelShape warp_shape(Plans plans) {
    const DrawRoom draws = ComingDraws::room_for(plans, warp_size);
    const Word words = WarpTeam<OneWord>::memory_words(draws.words);
    return {.kernel = kernel_for<WarpTeam<OneWord>, Compiled>(*plans.front()),
            .threads = warp_size,
            .runners_per_block = 1,
            .shared_bytes = sizeof(ActiveTrial) + words * sizeof(Word),
            .runner = {words, draws, phases_of(plans)}};
}

template <Home Words, bool ShortTracks = false, Rules Compiled = Rules::paper>
KernelShape block_shape(Plans plans, unsigned threads = BlockTeam<Words>::striding_threads) {
    using Team = BlockTeam<Words, ShortTracks>;
    const Plan& plan = *plans.front();
    const DrawRoom draws = ComingDraws::room_for(plans, threads);
    const Word words = Team::memory_words(plan.shape, draws.words, plan.controlled);
    const bool on_chip = Words != Home::global;
    return {.kernel = kernel_for<Team, Compiled>(plan),
            .threads = threads,
            .runners_per_block = 1,
            .shared_bytes = sizeof(ActiveTrial) + sizeof(ArenaFlags) + (on_chip ? words * sizeof(Word) : 0),
            .runner = {words, draws, phases_of(plans)},
            .needs_workspace = !on_chip};
}

/// A thread for each word, in whole warps.
unsigned threads_for(const Shape& shape) {
    return (static_cast<unsigned>(shape.words) + warp_size - 1) / warp_size * warp_size;
}

KernelShape shape_on_chip(Plans plans) {
    const Plan& plan = *plans.front();
    const int track_words = plan.shape.track_words;
    const unsigned threads = threads_for(plan.shape);
    if (threads == warp_size) return track_words == 1 ? warp_shape<true>(plans) : warp_shape<false>(plans);
    if (threads > most_threads(Rules::paper, plan.controlled || plan.observed)) return block_shape<Home::shared>(plans);
    return track_words <= word_bits ? block_shape<Home::registers, true>(plans, threads)
                                    : block_shape<Home::registers, false>(plans, threads);
}

/// Three teams serve all the variants, since each more would lengthen every build. Their rules read a track's other
/// words at their own pace, which takes memory where it has several.
KernelShape varied_shape(Plans plans, std::size_t shared_limit) {
    const Shape& shape = plans.front()->shape;
    const unsigned threads = threads_for(shape);
    if (threads == warp_size && shape.track_words == 1) return warp_shape<true, Rules::varied>(plans);
    if (threads <= most_threads(Rules::varied, true)) {
        const KernelShape on_chip = block_shape<Home::registers, false, Rules::varied>(plans, threads);
        if (on_chip.shared_bytes <= shared_limit) return on_chip;
    }
    return block_shape<Home::global, false, Rules::varied>(plans);
}

}  // namespace

KernelShape block_kernel_shape(Plans plans, std::size_t shared_limit) {
    if (some_are_varied(plans)) return varied_shape(plans, shared_limit);
    const KernelShape on_chip = shape_on_chip(plans);
    return on_chip.shared_bytes <= shared_limit ? on_chip : block_shape<Home::global>(plans);
}

}  // namespace ringmarch::detail
