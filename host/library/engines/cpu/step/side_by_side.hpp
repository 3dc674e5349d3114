#pragma once

#include "engines/cpu/step/group.hpp"

namespace ringmarch::detail {

/// More trials spread a step's fixed costs and fill the vectors of mixed tracks; fewer keep the planes in the cache.
template <class V>
using FewLanes = std::conditional_t<(lane_count<V> < 16), Doubled<V>, V>;
template <class V, bool OneWord>
using LanesOf = std::conditional_t<OneWord, Doubled<FewLanes<V>>, FewLanes<V>>;

/// Many trials, with one word of several in each vector.
template <class V, bool OneWord>
class SideBySide : public TrialGroup<V, LanesOf<V, OneWord>, OneWord> {
    using Base = TrialGroup<V, LanesOf<V, OneWord>, OneWord>;

  public:
    using Base::planes;
    using Base::shape;
    using Base::trials;
    using Lanes = typename Base::Lanes;

    using Base::Base;

    /// For at least the trials in `lanes`.
    RINGMARCH_HOT_PASS void draw(const Moment<Lanes>& moment, Calls calls, Word lanes) const {
        int call = calls.first;
        for (; calls.end - call == 3 || calls.end - call > 4; call += 3) draw_calls<3>(moment, call, lanes);
        for (; calls.end - call >= 2; call += 2) draw_calls<2>(moment, call, lanes);
        if (call < calls.end) draw_calls<1>(moment, call, lanes);
    }

    /// Visits all elements, each with the draw whose even bits are its march coins.
    template <class W, class Visit>
    RINGMARCH_INLINE void each_march_draw(const Visit& visit) const {
        const Word* const random = planes().random;
        for (std::ptrdiff_t word = 0, words = shape().words; word < words; ++word)
            each_draw_of_word<W>(random, word, visit);
    }

    /// The first of `size` random words that each word of the arena has in `part`.
    template <class W>
    [[nodiscard]] RINGMARCH_INLINE static W first_of_run(const Word* part, int size, const Elements<W>& site) {
        return site.read(part + (site.at & -trials) * (size - 1));
    }

    /// Like `each_march_draw`, for tracks of several words.
    template <class W, class Visit>
    RINGMARCH_INLINE void each_site(const Visit& visit) const {
        typename Base::Ring ring{shape()};
        const Word* const random = planes().random;
        for (std::ptrdiff_t first = 0; first < ring.shape.words; first += ring.size()) {
            ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
                each_draw_of_word<W>(random, first + place.index,
                                     [&](const Elements<W>& elements, const W& draw) RINGMARCH_LAMBDA {
                                         visit(RingSite<W, int>{elements, (place.behind - place.index) * trials,
                                                                (place.ahead - place.index) * trials, place.behind_top,
                                                                place.top, place.cells},
                                               draw);
                                     });
            });
        }
    }

    /// No vector reaches past the last word.
    RINGMARCH_INLINE static void after_marching() {}
    RINGMARCH_INLINE static void before_switching() {}

    /// Of one vector of trials.
    [[nodiscard]] RINGMARCH_INLINE Census<V> census(const Ring<OneWord>& ring, int first_trial) const {
        return take_census(ring, PlanePointer<V, trials>{&planes(), first_trial});
    }

    /// For each trial, the sums over its words of the `Count` numbers that `numbers_at(site)` gives.
    template <std::size_t Count, class NumbersAt>
    [[nodiscard]] RINGMARCH_INLINE std::array<Lanes, Count> add_up(const NumbersAt& numbers_at) const {
        std::array<Lanes, Count> all;
        const std::ptrdiff_t end = this->elements();
#pragma GCC unroll 1
        for (int trial = 0; trial < trials; trial += lane_count<V>) {
            const std::array<V, Count> sums = Base::template add_vectors<Count>(trial, end, trials, numbers_at);
            RINGMARCH_UNROLLED
            for (std::size_t index = 0; index < Count; ++index) set_part(all[index], trial, sums[index]);
        }
        return all;
    }

  private:
    template <class W, class Visit>
    RINGMARCH_INLINE static void each_draw_of_word(const Word* random, std::ptrdiff_t word, const Visit& visit) {
        const Word* const draws = random + (word >> 1) * trials;
        const Distance odd{static_cast<int>(word & 1)};
#pragma GCC unroll 4
        for (int trial = 0; trial < trials; trial += lane_count<W>)
            visit(Elements<W>{word * trials + trial}, load(As<W>{}, draws + trial) >> odd);
    }

    template <int Count>
    RINGMARCH_INLINE void draw_calls(const Moment<Lanes>& moment, int first_call, Word lanes) const {
        const Key& key = this->plan.key;
        Word* const to = planes().random + std::ptrdiff_t{4} * first_call * trials;
#pragma GCC unroll 1
        for (int trial = 0; trial < trials; trial += lane_count<V>) {
            if ((lanes >> trial & all_lanes<V>) == 0) continue;
            const Moment<V> own = fields_of<V>(moment, trial);
            std::array<Block<V>, Count> blocks;
            RINGMARCH_UNROLLED
            for (int call = 0; call < Count; ++call)
                blocks[call] = counter_of(own, Purpose::step_words, V(static_cast<Word>(first_call + call)));
            philox_together(blocks, key);
#pragma GCC unroll 16
            for (int word = 0; word < 4 * Count; ++word) store(blocks[word / 4][word % 4], to + word * trials + trial);
        }
    }
};

}  // namespace ringmarch::detail
