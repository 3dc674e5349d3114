#pragma once

/// The model cell by cell, to be read beside `docs/model.md`. It shares no step logic with the other engines.

#include "model/arena.hpp"
#include "ringmarch/trial.hpp"
#include "stream/plan.hpp"
#include "stream/start.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

inline Arena draw_start(const Plan& plan, std::uint64_t trial) {
    std::vector<Cells<Word>> words(plan.shape.words);
    place_start(plan, moment_of(trial, 0), words.data());
    return unpack(plan.shape, words);
}

/// The random stream of one trial, read a cell at a time.
class CellDraws {
  public:
    CellDraws(const Plan& plan, std::uint64_t trial, int locusts)
        : plan_(&plan),
          trial_(trial),
          locusts_(static_cast<Word>(locusts)),
          next_rare_(first_erratic<GapBy::search>(plan, trial, locusts_)),
          step_words_(std::size_t{4} * plan.step_words.calls),
          stalled_(plan.shape.words),
          march_coins_(plan.shape.words),
          erratic_(plan.shape.words),
          willing_(plan.shape.words),
          switch_coins_(plan.shape.words),
          reversing_(plan.shape.words) {}

    /// Steps must ascend.
    void begin_step(std::uint64_t step) {
        const Shape& shape = plan_->shape;
        step_ = step;
        const StepDraws<Word> draws{*plan_, moment_of(trial_, step), step_words_.data()};
        draws.fill_all();
        for (int word = 0; word < shape.words; ++word) {
            stalled_[word] = draws.stalled(word);
            march_coins_[word] = draws.march_coins(word);
            erratic_[word] = draws.erratic(word);
            willing_[word] = draws.willing(word);
            reversing_[word] = draws.reversing(word);
            const bool inner = word >= shape.track_words && word < shape.words - shape.track_words;
            if (inner && (plan_->erratic || plan_->rational)) switch_coins_[word] = draws.switch_coins(word);
        }
        rare_ranks_.clear();
        while (next_rare_.step <= step) {
            if (next_rare_.step == step) rare_ranks_.push_back(static_cast<int>(next_rare_.rank));
            next_rare_ = next_erratic<GapBy::search>(plan_->gaps, plan_->key, trial_, locusts_,
                                                     {next_rare_.step, next_rare_.rank + 1});
        }
    }

    /// The same for a step in which a policy can make locusts switch, even at a point where none would.
    void begin_steered_step(std::uint64_t step) {
        begin_step(step);
        if (plan_->erratic || plan_->rational) return;
        // The step's words have no switch coins here, and no other draw has this purpose.
        const Moment<Word> moment = moment_of(trial_, step);
        WordReader<Word> spare(plan_->key, moment, Purpose::willing_darts);
        for (Word& coins : switch_coins_) coins = spare.next();
    }

    /// The next step, not yet begun, that has a rare erratic locust.
    [[nodiscard]] std::uint64_t next_rare_step() const { return next_rare_.step; }

    [[nodiscard]] bool stalls(Position locust) const { return is_set(stalled_, locust); }
    /// Whether the clockwise locust gets the empty cell that two aim at.
    [[nodiscard]] bool clockwise_enters(Position aimed_at) const { return is_set(march_coins_, aimed_at); }

    // These two are of the conflict whose counterclockwise locust is `at` that cell of the arena before the march.
    [[nodiscard]] bool clockwise_wins(const Arena& arena, Position at) const {
        const ConflictRules& rules = plan_->variants.conflicts;
        return rules.biased ? marks_conflict(rules.clockwise_chance, arena, at) : is_set(march_coins_, at);
    }

    [[nodiscard]] bool backing_counts(const Arena& arena, Position at) const {
        return marks_conflict(plan_->variants.conflicts.backing_chance, arena, at);
    }

    /// `rank` is the locust's place, from 0, when counting along the tracks after the march.
    [[nodiscard]] bool is_erratic(Position locust, int rank) const {
        return is_set(erratic_, locust) || std::ranges::binary_search(rare_ranks_, rank);
    }

    [[nodiscard]] bool is_willing(Position locust) const { return is_set(willing_, locust); }
    [[nodiscard]] bool picks_up(Position locust) const { return is_set(switch_coins_, locust); }
    [[nodiscard]] bool lower_mover_wins(Position aimed_at) const { return is_set(switch_coins_, aimed_at); }
    [[nodiscard]] bool reverses(Position locust) const { return is_set(reversing_, locust); }

  private:
    [[nodiscard]] bool marks_conflict(const ConflictChance& chance, const Arena& arena, Position at) const {
        if (!chance.draws) return chance.certain != 0;
        Word rank = 0;
        for (int x = at.x - at.x % word_bits; x < at.x; ++x)
            rank +=
                arena.at(x - 1, at.track) == Cell::clockwise && arena.at(x, at.track) == Cell::counterclockwise ? 1 : 0;
        const int word = at.track * plan_->shape.track_words + at.x / word_bits;
        return is_conflict_marked(chance, plan_->key, moment_of(trial_, step_), word, at.x % word_bits, rank,
                                  step_words_[chance.heads + word]);
    }

    [[nodiscard]] bool is_set(const std::vector<Word>& plane, Position cell) const {
        return (plane[cell.track * plan_->shape.track_words + cell.x / word_bits] & one_cell(cell.x)) != 0;
    }

    const Plan* plan_;
    std::uint64_t trial_;
    std::uint64_t step_ = 0;
    Word locusts_;
    ErraticEvent next_rare_;
    std::vector<int> rare_ranks_;
    std::vector<Word> step_words_;
    std::vector<Word> stalled_;
    std::vector<Word> march_coins_;
    std::vector<Word> erratic_;
    std::vector<Word> willing_;
    std::vector<Word> switch_coins_;
    std::vector<Word> reversing_;
};

/// Stands in for `CellDraws`, and goes through every way in which the draws of one step can fall.
class EveryDraw {
  public:
    /// The point must outlive it.
    explicit EveryDraw(const Point& point) : point_(&point) {}

    [[nodiscard]] bool stalls(Position locust) const { return draw(Kind::stall, locust, point_->r); }
    [[nodiscard]] bool clockwise_enters(Position aimed_at) const { return draw(Kind::march, aimed_at, fair); }
    [[nodiscard]] bool clockwise_wins(const Arena& /*arena*/, Position at) const {
        return draw(Kind::march, at, point_->clockwise_wins);
    }
    [[nodiscard]] bool backing_counts(const Arena& /*arena*/, Position at) const {
        return draw(Kind::backing, at, point_->backing);
    }
    [[nodiscard]] bool is_erratic(Position locust, int /*rank*/) const {
        return draw(Kind::erratic, locust, point_->p);
    }
    [[nodiscard]] bool is_willing(Position locust) const { return draw(Kind::willing, locust, point_->q); }
    [[nodiscard]] bool picks_up(Position locust) const { return draw(Kind::side, locust, fair); }
    [[nodiscard]] bool lower_mover_wins(Position aimed_at) const { return draw(Kind::side, aimed_at, fair); }
    [[nodiscard]] bool reverses(Position locust) const { return draw(Kind::reversal, locust, point_->reversal); }

    /// Of the way in which the step was just taken.
    [[nodiscard]] double chance() const {
        double all = 1;
        for (const Draw& made : made_) all *= made.holds ? made.chance : 1 - made.chance;
        return all;
    }

    /// Moves on to the next way, once the step has been taken in this one. False after the last.
    bool advance() {
        while (!made_.empty() && made_.back().holds) made_.pop_back();
        if (!made_.empty()) made_.back().holds = true;
        return !made_.empty();
    }

  private:
    enum class Kind : std::uint8_t { stall, march, backing, erratic, willing, side, reversal };

    struct Draw {
        Kind kind;
        Position cell;
        double chance;
        bool holds;
    };

    static constexpr double fair = 0.5;

    bool draw(Kind kind, Position cell, double chance) const {
        if (chance == 0 || chance == 1) return chance == 1;
        for (const Draw& made : made_) {
            if (made.kind == kind && made.cell.x == cell.x && made.cell.track == cell.track) return made.holds;
        }
        made_.push_back({kind, cell, chance, false});
        return false;
    }

    const Point* point_;
    mutable std::vector<Draw> made_;  ///< In the order that the step first asked for them.
};

/// Advances `arena` by one step and says what happened. A `policy` answers in place of the coins of chance q.
void step_cells(const Point& point, Arena& arena, const CellDraws& draws, StepReport& report,
                const Willing* policy = nullptr);
void step_cells(const Point& point, Arena& arena, const EveryDraw& draws, StepReport& report);

/// How a trial ends in this state after `steps` steps, if it does.
std::optional<TrialResult> judge_cells(const Point& point, const Arena& arena, std::uint64_t steps);

/// Whether every trial of this valid point that finishes provably does so at T = `steps`. From a fixed start it follows
/// every way that the draws can fall, and gives false if that takes more than some milliseconds' work.
bool is_time_certain(const Point& point, std::uint64_t steps);

}  // namespace ringmarch::detail
