#pragma once

/// One trial by a team: the order of its phases, and the barriers between them. The census of a state shares its two
/// barriers with the first phase of the next step, which is wasted only if that step never comes.
///
/// A block goes through the phases that any point of its batch needs. Those that its own point lacks change nothing.

#include "block/team_switch.cuh"
#include "block/team_variants.cuh"
#include "rules/quiet.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

template <Rules Compiled, class Team, class Counter>
class TeamTrial {
  public:
    __device__ TeamTrial(const Plan& plan, const Batch& batch, Team& team, Counter& counter)
        : plan_(plan),
          batch_(batch),
          team_(team),
          coming_(plan, batch, team.draw_memory()),
          counter_(counter),
          step_(active().state.step),
          may_stripe_(agreed(active().state.locusts == plan.stripe_locusts)) {}

    [[nodiscard]] __device__ std::uint64_t step() const { return step_; }

    /// Steps the shown cells until the trial ends or the time is up, and returns their last census, unless the
    /// trial is observed. The clock is read only when the draws run out again, so even the shortest launch makes
    /// progress.
    __device__ __forceinline__ Census<Word> advance() {
        for (team_.begin_step();; team_.begin_step()) {
            if (Counter::observes && agreed(step_ == last_step())) return {};
            const bool draws_anew = coming_.ran_out();
            if (draws_anew) {
                coming_.draw_from<Compiled>(team_, step_);
                team_.raise_on_arena(Flag::late, threadIdx.x == 0 && step_ != active().state.step &&
                                                     active().deadline.has_passed(batch_));
            }
            team_.each([&](const Site& site) RINGMARCH_LAMBDA { report(site); });
            team_.sync();
            counter_.settle();
            const bool stops = agreed((draws_anew && team_.on_arena(Flag::late)) || step_ == last_step());
            const MarkedDraws draws = coming_.current(step_);
            const Word clockwise = counts_heads() ? team_.take_total() : 0;
            const bool mixed = team_.sync_any(claim_all(draws));
            if (stops || !mixed || counts_heads()) {
                const Census<Word> census = Counter::observes ? Census<Word>{} : census_of(mixed, clockwise);
                if (stops || (!Counter::observes && is_over(census))) return census;
                if (!(varied && mixed) && phases().jumps && agreed(plan_.jumps) && has_steps_to_jump() && is_quiet()) {
                    jump();
                    continue;
                }
            }
            finish_step(draws);
        }
    }

  private:
    static constexpr bool varied = Compiled == Rules::varied;

    [[nodiscard]] __device__ bool counts_heads() const {
        return varied && !Counter::observes && agreed(plan_.variants.counts_heads);
    }
    [[nodiscard]] __device__ const Phases& phases() const { return batch_.runner.phases; }
    [[nodiscard]] __device__ std::uint64_t last_step() const {
        return Counter::observes ? batch_.stop : plan_.max_steps;
    }
    [[nodiscard]] __device__ bool has_event() const { return agreed(active().state.event.step == step_); }
    [[nodiscard]] __device__ std::uint64_t jump_limit() const {
        return Counter::observes ? last_jump_before(batch_.stop) : plan_.max_steps;
    }
    [[nodiscard]] __device__ bool has_steps_to_jump() const {
        return !has_event() && (!Counter::observes || agreed(step_ != jump_limit()));
    }
    [[nodiscard]] __device__ __forceinline__ bool is_over(const Census<Word>& census) const {
        return agreed(is_decided<Compiled>(plan_, census, active().state.locusts));
    }

    __device__ __forceinline__ void report(const Site& site) {
        const Cells<Word> cells = cells_of(team_, site);
        team_.raise_on_track(site, Flag::cw, cells.cw != 0);
        team_.raise_on_track(site, Flag::ccw, cells.ccw != 0);
        if (Counter::observes) return;
        team_.raise_on_arena(Flag::cw, cells.cw != 0);
        team_.raise_on_arena(Flag::ccw, cells.ccw != 0);
        if (counts_heads()) team_.add_to_total(count_cells(cells.cw));
        if (!may_stripe_) return;
        team_.raise_on_arena(Flag::even_column, ((cells.cw | cells.ccw) & even_cells) != 0);
        team_.raise_on_arena(Flag::odd_column, ((cells.cw | cells.ccw) & ~even_cells) != 0);
    }

    /// Returns whether one of this thread's words is on a track with both headings.
    __device__ __forceinline__ bool claim(const MarkedDraws& draws, bool stalls) {
        bool mixed = false;
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            if constexpr (varied) {
                WordWalker<Team> walker{team_, batch_.shape, site, draws};
                vary_march(plan_.variants, walker);
                team_.own(site.word, &Board::spare) = walker.in_sight;
                claim_word(team_, site, draws, walker.coins, stalls);
            } else {
                claim_word(team_, site, draws, draws.march_coins(site.drawn), stalls);
            }
            mixed |= both(team_.on_track(site, Flag::cw), team_.on_track(site, Flag::ccw));
        });
        return mixed;
    }

    /// The variants are too long to compile twice.
    __device__ __forceinline__ bool claim_all(const MarkedDraws& draws) {
        if constexpr (varied) return claim(draws, phases().stalls);
        return phases().stalls ? claim(draws, true) : claim(draws, false);
    }

    /// A barrier comes before these flags are raised again: a varied step ends with one, and any other trial without
    /// switches goes on only if it is mixed.
    [[nodiscard]] __device__ __forceinline__ Census<Word> census_of(bool mixed, Word clockwise) const {
        // Two cells, an even and an odd one, stand for all columns.
        Word columns = 0b11;
        if (may_stripe_)
            columns = where(team_.on_arena(Flag::even_column), 0b01) | where(team_.on_arena(Flag::odd_column), 0b10);
        return {where(team_.on_arena(Flag::cw), columns), where(team_.on_arena(Flag::ccw), columns), mixed, clockwise};
    }

    __device__ __forceinline__ void finish_step(const MarkedDraws& draws) {
        counter_.begin_march();
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            counter_.count(site);
            const Cells<Word> cells = march_word(team_, site);
            team_.own(site.word, &Board::erratic) = draws.erratic(site.drawn) & (cells.cw | cells.ccw);
            if (phases().rational) team_.note_occupied(site, (cells.cw | cells.ccw) != 0);
        });
        if (phases().switches) {
            bool some_bare = false;
            if (phases().rational) {
                team_.link_occupied();
                team_.each([&](const Site& site) RINGMARCH_LAMBDA {
                    some_bare |= look_from_word(team_, site, draws);
                    if constexpr (varied) team_.own(site.word, &Board::rational) &= team_.own(site.word, &Board::spare);
                });
            }
            some_bare = team_.sync_any(some_bare);
            if (phases().rare_erratic && has_event()) mark_rare_erratic(team_, plan_);
            switch_words(team_, draws, some_bare, counter_);
        }
        if constexpr (varied) turn_some_round(TeamWalker<Team>{team_, draws});
        ++step_;
        coming_.pass_step();
    }

    __device__ __forceinline__ bool is_quiet() {
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            Window window = own_cells(team_, site);
            window.slots[Window::ahead] =
                slot_of<Word>({team_.along(site.ahead, &Board::cw), team_.along(site.ahead, &Board::ccw)});
            const Spacing<Word> spacing = spacing_of(Window::place(site), window.slots.data());
            team_.raise_on_track(site, Flag::blocked, spacing.blocked != 0);
            team_.raise_on_track(site, Flag::roomy, spacing.roomy != 0);
        });
        team_.sync();
        bool unsettled = false;
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            unsettled |= both(team_.on_track(site, Flag::blocked), team_.on_track(site, Flag::roomy));
        });
        return !team_.sync_any(unsettled);
    }

    __device__ __forceinline__ void jump() {
        const std::uint64_t target = end_of_quiet(jump_limit(), active().state.event);
        const int turns = turns_in(batch_.shape, target - step_);
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            const Cells<Word> cells = cells_of(team_, site);
            team_.lay_out(site.word, cells.cw | cells.ccw);
        });
        team_.sync();
        team_.each([&](const Site& site) RINGMARCH_LAMBDA {
            if (!site.is_real()) return;
            const Cells<Word> turned = turned_word(
                batch_.shape, site.place, turns, team_.on_track(site, Flag::cw), team_.on_track(site, Flag::blocked),
                [&](int index) RINGMARCH_LAMBDA { return team_.laid_out(site.first + index); });
            show_cells(team_, site, turned.cw, turned.ccw);
        });
        __syncwarp();  // Orders nothing, but shows ptxas that the lanes are together again.
        team_.sync();
        step_ = target;
        coming_.drop();
    }

    const Plan& plan_;
    const Batch& batch_;
    Team& team_;
    ComingDraws coming_;
    Counter& counter_;
    std::uint64_t step_;
    bool may_stripe_;
};

}  // namespace ringmarch::detail
