// A trial for each block and a thread for each word of it.

#include <type_traits>

#include "batch_queue.cuh"
#include "block/block_team.cuh"
#include "block/team_counter.cuh"
#include "block/team_events.cuh"
#include "block/team_luck.cuh"
#include "block/team_trial.cuh"
#include "block/warp_team.cuh"

namespace ringmarch::detail {
namespace {

template <Counting Counted, class Team>
using CounterOf =
    std::conditional_t<Counted == Counting::nothing, NoTeamCounter,
                       std::conditional_t<Counted == Counting::controls, TeamLuck<Team>, TeamEvents<Team>>>;

template <Counting Counted, class Team>
__device__ __forceinline__ void run_errand(const Plan& plan, const Batch& batch, Team& team, ComingDraws& coming) {
    team.each([&](const Site& site) RINGMARCH_LAMBDA {
        const Cells<Word> cells = site.is_real() ? stored_arena(plan, batch, errand().trial)[site.word] : Cells<Word>{};
        show_cells(team, site, cells.cw, cells.ccw);
        // Without rational switches, no phase sets these.
        team.show(site.word, &Board::rational, 0);
        team.show(site.word, &Board::safe_cw, 0);
        team.show(site.word, &Board::safe_ccw, 0);
    });
    constexpr bool observed = Counted == Counting::events;
    CounterOf<Counted, Team> counter(plan, team);
    TeamTrial stepper(plan, batch, team, coming, counter);
    const Census<Word> census = stepper.advance();
    const Word trial = errand().trial;
    const Word locusts = errand().state.locusts;
    const bool ended =
        observed ? stepper.step() == plan.max_steps : has_ended(plan, census, locusts, moment_of(0, stepper.step()));
    if (!ended || batch.keeps_final_arenas) {
        team.each([&](const Site& site) RINGMARCH_LAMBDA {
            if (site.is_real()) stored_arena(plan, batch, trial)[site.word] = cells_of(team, site);
        });
    }
    if constexpr (Counted == Counting::controls) counter.store(batch.controls[trial].luck);
    if constexpr (observed) counter.store(batch.events[trial], ended);
    team.meet();
    if (threadIdx.x != 0) return;
    if (ended && !observed) {
        end_trial(batch, trial, result_of(plan, census, locusts, stepper.step()));
    } else {
        errand().state.step = stepper.step();
        ended ? pause_trial(batch, trial, errand().state) : park_trial(batch, blockIdx.x, trial, errand().state);
    }
    take_errand<Counted>(batch, ended && !errand().deadline.has_passed(batch) ? claim_new_trial(batch) : no_trial);
}

/// As a launch bound, it holds a team to 64 registers, which lets a multiprocessor have 32 of its warps; or to the 72
/// that counting needs.
constexpr unsigned most_threads(bool counts) { return counts ? 896 : most_block_threads; }

/// With its words in global memory, a team that counts needs still more. Unless it is told that one resident
/// block is enough, ptxas spills to make room for two.
template <class Team, Counting Counted>
constexpr bool needs_room = Counted != Counting::nothing && std::is_same_v<Team, BlockTeam<Home::global>>;

template <class Team, Counting Counted>
constexpr unsigned launch_bound =
    needs_room<Team, Counted> ? BlockTeam<Home::global>::striding_threads : most_threads(Counted != Counting::nothing);

template <class Team, Counting Counted>
__global__ void __launch_bounds__((launch_bound<Team, Counted>), (needs_room<Team, Counted> ? 1 : 0))
    block_kernel(const __grid_constant__ Plan plan, const __grid_constant__ Batch batch) {
    if (threadIdx.x == 0) {
        errand().deadline = Deadline::from_now();
        take_errand<Counted>(batch, resume_or_claim_trial(batch, blockIdx.x));
    }
    Team team(plan, batch);
    ComingDraws coming(plan, team.draw_memory());
    team.meet();
    while (agreed(errand().trial != no_trial)) {
        run_errand<Counted>(plan, batch, team, coming);
        team.meet();
    }
}

template <class Team>
StepKernel kernel_for(const Plan& plan) {
    if (plan.observed) return block_kernel<Team, Counting::events>;
    return plan.controlled ? block_kernel<Team, Counting::controls> : block_kernel<Team, Counting::nothing>;
}

template <bool OneWord>
KernelShape warp_shape(const Plan& plan) {
    return {kernel_for<WarpTeam<OneWord>>(plan), warp_size, 1,
            sizeof(Errand) + WarpTeam<OneWord>::memory_words(plan) * sizeof(Word), 0};
}

template <Home Words, bool ShortTracks = false>
KernelShape block_shape(const Plan& plan, unsigned threads = BlockTeam<Words>::striding_threads) {
    using Team = BlockTeam<Words, ShortTracks>;
    const std::size_t words = Team::memory_words(plan, threads);
    const bool on_chip = Words != Home::global;
    return {kernel_for<Team>(plan), threads, 1,
            sizeof(Errand) + sizeof(ArenaFlags) + (on_chip ? words * sizeof(Word) : 0), on_chip ? 0 : words};
}

KernelShape shape_on_chip(const Plan& plan) {
    const int track_words = plan.shape.track_words;
    const unsigned threads = (static_cast<unsigned>(plan.shape.words) + warp_size - 1) / warp_size * warp_size;
    if (threads == warp_size) return track_words == 1 ? warp_shape<true>(plan) : warp_shape<false>(plan);
    if (threads > most_threads(plan.controlled || plan.observed)) return block_shape<Home::shared>(plan);
    return track_words <= word_bits ? block_shape<Home::registers, true>(plan, threads)
                                    : block_shape<Home::registers, false>(plan, threads);
}

}  // namespace

KernelShape block_kernel_shape(const Plan& plan, std::size_t shared_limit) {
    const KernelShape on_chip = shape_on_chip(plan);
    return on_chip.shared_bytes <= shared_limit ? on_chip : block_shape<Home::global>(plan);
}

}  // namespace ringmarch::detail
