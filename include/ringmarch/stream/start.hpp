#pragma once

/// Draws the arena that a trial starts from.

#include "ringmarch/stream/plan.hpp"

namespace ringmarch::detail {

/// The cell at `position` of a track, if word `index` holds it.
template <class W>
RINGMARCH_INLINE W cell_in_word(W position, int index) {
    return where(equal(position >> dart_bits, W(static_cast<Word>(index))), one_cell(position));
}

/// A track with at least two locusts, without retries: the place of the second comes from its exact law,
/// the first is uniform before it, and the cells after it are free of the condition.
template <class W>
RINGMARCH_INLINE void place_track_by_density(const Plan& plan, const Moment<W>& moment, int track, Cells<W>* arena) {
    const Shape& shape = plan.shape;
    W first = W(0);
    W second = W(0);
    for (int index = 0; index < shape.track_words; ++index) {
        const int word = track * shape.track_words + index;
        const Block<W> random = draw(plan.key, moment, Purpose::start_words, static_cast<Word>(word));
        if (index == 0 && shape.length > 1) {
            second = W(1) + count_at_most(plan.start_table, plan.start_table_size, random[2]);
            first = multiply_high(random[3], second);
        }
        const W second_cell = cell_in_word(second, index);
        const W after_second = select(less(second >> dart_bits, W(static_cast<Word>(index))), W(all_cells),
                                      W(0) - (second_cell + second_cell));
        const W marked = mark_cells(plan.occupied_chance, &random[1], plan.key, moment, Purpose::occupied_darts, word);
        const W occupied =
            cell_in_word(first, index) | second_cell | (marked & after_second & W(place_of(shape, index).cells));
        arena[word] = {occupied & random[0], occupied & ~random[0]};
    }
}

/// Floyd's sampling: a round takes a uniform cell up to `limit`, or that last one if the pick is taken.
template <class W>
RINGMARCH_INLINE void occupy_one_more(const Shape& shape, Word limit, W random_low, W random_high, Cells<W>* arena) {
    const auto length = static_cast<Word>(shape.length);
    for (int index = 0; index < lane_count<W>; ++index) {
        const auto occupy = [&](Word cell) RINGMARCH_LAMBDA {
            const Word x = cell % length;
            W& occupied = arena[cell / length * static_cast<Word>(shape.track_words) + x / word_bits].cw;
            const Word before = lane(occupied, index);
            set_lane(occupied, index, before | one_cell(x));
            return (before & one_cell(x)) == 0;
        };
        const std::uint64_t level = join(lane(random_low, index), lane(random_high, index));
        if (!occupy(static_cast<Word>(multiply_high(level, std::uint64_t{limit} + 1)))) occupy(limit);
    }
}

template <class W>
RINGMARCH_INLINE void place_by_count(const Plan& plan, const Moment<W>& moment, Cells<W>* arena) {
    const Shape& shape = plan.shape;
    for (int word = 0; word < shape.words; ++word) arena[word].cw = W(0);
    const Word first_limit = plan.full_locusts - plan.start_locusts;
    for (Word placed = 0; placed < plan.start_locusts; placed += 2) {
        const Block<W> random = draw(plan.key, moment, Purpose::start_cells, placed / 2);
        occupy_one_more(shape, first_limit + placed, random[0], random[1], arena);
        if (placed + 1 < plan.start_locusts) occupy_one_more(shape, first_limit + placed + 1, random[2], random[3], arena);
    }
    for (int word = 0; word < shape.words; ++word) {
        const W occupied = arena[word].cw;
        const W clockwise = draw(plan.key, moment, Purpose::start_words, static_cast<Word>(word))[0];
        arena[word] = {occupied & clockwise, occupied & ~clockwise};
    }
}

/// `moment` is step 0 of the trial. Returns the number of locusts.
template <class W>
RINGMARCH_INLINE W place_start(const Plan& plan, const Moment<W>& moment, Cells<W>* arena) {
    const int words = plan.shape.words;
    if (plan.start == StartLaw::density) {
        for (int track = 0; track < plan.shape.tracks; ++track) place_track_by_density(plan, moment, track, arena);
        W locusts = W(0);
        for (int word = 0; word < words; ++word) locusts = locusts + count_cells(arena[word].cw | arena[word].ccw);
        return locusts;
    }
    if (plan.start == StartLaw::locusts) {
        place_by_count(plan, moment, arena);
    } else {
        for (int word = 0; word < words; ++word) {
            arena[word] = {W(plan.start_table[word]), W(plan.start_table[words + word])};
        }
    }
    return W(plan.start_locusts);
}

}  // namespace ringmarch::detail
