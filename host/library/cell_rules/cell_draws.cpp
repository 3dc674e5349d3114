#include "cell_rules/cell_rules.hpp"
#include "model/arena.hpp"
#include "stream/start.hpp"

namespace ringmarch::detail {

Arena draw_start(const Plan& plan, std::uint64_t trial) {
    std::vector<Cells<Word>> words(plan.shape.words);
    place_start(plan, moment_of(trial, 0), words.data());
    return unpack(plan.shape, words);
}

CellDraws::CellDraws(const Plan& plan, std::uint64_t trial, int locusts)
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

void CellDraws::begin_step(std::uint64_t step) {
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

void CellDraws::begin_steered_step(std::uint64_t step) {
    begin_step(step);
    if (plan_->erratic || plan_->rational) return;
    // The step's words have no switch coins here, and no other draw has this purpose.
    const Moment<Word> moment = moment_of(trial_, step);
    WordReader<Word> spare(plan_->key, moment, Purpose::willing_darts);
    for (Word& coins : switch_coins_) coins = spare.next();
}

bool CellDraws::marks_conflict(const ConflictChance& chance, const Arena& arena, Position at) const {
    if (!chance.draws) return chance.certain != 0;
    Word rank = 0;
    for (int x = at.x - at.x % word_bits; x < at.x; ++x)
        rank += arena.at(x - 1, at.track) == Cell::clockwise && arena.at(x, at.track) == Cell::counterclockwise ? 1 : 0;
    const int word = at.track * plan_->shape.track_words + at.x / word_bits;
    return is_conflict_marked(chance, plan_->key, moment_of(trial_, step_), word, at.x % word_bits, rank,
                              step_words_[chance.heads + word]);
}

}  // namespace ringmarch::detail
