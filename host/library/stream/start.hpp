#pragma once

/// Draws the arena that a trial starts from.

#include "stream/plan.hpp"

namespace ringmarch::detail {

/// The cell at `position` of a track, if word `index` holds it.
template <class W>
RINGMARCH_INLINE W cell_in_word(W position, int index) {
    return where(equal(position >> dart_bits, W(static_cast<Word>(index))), one_cell(position));
}

template <class W>
RINGMARCH_INLINE Cells<W> give_headings(W occupied, W coins) {
    return {occupied & coins, occupied & ~coins};
}

/// A track with at least two locusts, without retries: the place of the second comes from its exact law,
/// the first is uniform before it, and the cells after it are free of the condition.
template <class W>
RINGMARCH_INLINE void place_track_by_density(const Plan& plan, const Moment<W>& moment, WordReader<W>& random,
                                             int track, Cells<W>* arena) {
    const Shape& shape = plan.shape;
    W first = W(0);
    W second = W(0);
    if (shape.length > 1) {
        second = W(1) + count_at_most(plan.start_table, plan.start_table_size, random.next());
        first = multiply_high(random.next(), second);
    }
    for (int index = 0; index < shape.track_words; ++index) {
        const int word = track * shape.track_words + index;
        const W second_cell = cell_in_word(second, index);
        const W after_second = select(less(second >> dart_bits, W(static_cast<Word>(index))), W(all_cells),
                                      W(0) - (second_cell + second_cell));
        const W marked = mark_cells(
            plan.occupied_chance, [&]() RINGMARCH_LAMBDA { return random.next(); }, plan.key, moment,
            Purpose::occupied_darts, word);
        const W occupied =
            cell_in_word(first, index) | second_cell | (marked & after_second & W(place_of(shape, index).cells));
        arena[word] = give_headings(occupied, random.next());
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
        if (placed + 1 < plan.start_locusts)
            occupy_one_more(shape, first_limit + placed + 1, random[2], random[3], arena);
    }
    WordReader<W> coins(plan.key, moment, Purpose::start_words);
    for (int word = 0; word < shape.words; ++word) arena[word] = give_headings(arena[word].cw, coins.next());
}

/// Draws the headings anew, with the chance `start_clockwise`.
template <class W>
RINGMARCH_INLINE void lean_headings(const Plan& plan, const Moment<W>& moment, Cells<W>* arena) {
    WordReader<W> random(plan.key, moment, Purpose::start_headings);
    RINGMARCH_ROLLED
    for (int word = 0; word < plan.shape.words; ++word) {
        const W clockwise = mark_cells(
            plan.variants.start_clockwise_chance, [&]() RINGMARCH_LAMBDA { return random.next(); }, plan.key, moment,
            Purpose::heading_darts, word);
        arena[word] = give_headings(arena[word].cw | arena[word].ccw, clockwise);
    }
}

/// `moment` is step 0 of the trial. Returns the number of locusts.
template <class W>
RINGMARCH_INLINE W place_start(const Plan& plan, const Moment<W>& moment, Cells<W>* arena) {
    const int words = plan.shape.words;
    W locusts(plan.start_locusts);
    if (plan.start == StartLaw::density) {
        WordReader<W> random(plan.key, moment, Purpose::start_words);
        for (int track = 0; track < plan.shape.tracks; ++track)
            place_track_by_density(plan, moment, random, track, arena);
        for (int word = 0; word < words; ++word) locusts = locusts + count_cells(arena[word].cw | arena[word].ccw);
    } else if (plan.start == StartLaw::locusts) {
        place_by_count(plan, moment, arena);
    } else {
        for (int word = 0; word < words; ++word) {
            arena[word] = {W(plan.start_table[word]), W(plan.start_table[words + word])};
        }
    }
    if (plan.variants.leaning_start) lean_headings(plan, moment, arena);
    return locusts;
}

}  // namespace ringmarch::detail
