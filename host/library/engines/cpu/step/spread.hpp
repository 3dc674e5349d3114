#pragma once

#include "engines/cpu/step/group.hpp"

namespace ringmarch::detail {

/// Consecutive words among which some track begins or ends.
template <class W>
struct SeamSite : Elements<W> {
    RingSite<W, int> middle;
    RingSite<W> seam;
    W first;  ///< Zero in the lanes that have a track's first word.
    W last;   ///< The same for its last.

    [[nodiscard]] RINGMARCH_INLINE W cells() const { return select(is_zero(last), seam.cells(), middle.cells()); }
    [[nodiscard]] RINGMARCH_INLINE W behind(const Word* plane) const {
        return select(is_zero(first), seam.behind(plane), middle.behind(plane));
    }
    [[nodiscard]] RINGMARCH_INLINE W ahead(const Word* plane) const {
        return select(is_zero(last), seam.ahead(plane), middle.ahead(plane));
    }
    [[nodiscard]] RINGMARCH_INLINE W moved_ahead(const W& here, const Word* plane) const {
        return select(is_zero(first), seam.moved_ahead(here, plane), middle.moved_ahead(here, plane));
    }
    [[nodiscard]] RINGMARCH_INLINE W moved_back(const W& here, const Word* plane) const {
        return select(is_zero(last), seam.moved_back(here, plane), middle.moved_back(here, plane));
    }
};

/// One trial, with consecutive words in each vector, whatever tracks they belong to.
template <class V, bool OneWord>
class Spread : public TrialGroup<V, Word, OneWord> {
    using Base = TrialGroup<V, Word, OneWord>;

  public:
    using Base::planes;
    using Base::shape;

    explicit Spread(const Plan& of) : Base(of), indices_(of.shape.track_words + widest_pass) {
        for (std::size_t word = 0; word < indices_.size(); ++word)
            indices_[word] = static_cast<Word>(word % of.shape.track_words);
    }

    [[gnu::noinline]] void draw(const Moment<Word>& moment, Calls calls, Word /*lanes*/) const {
        const Moment<V> everywhere{V(moment.trial_low), V(moment.step_low), V(moment.highs)};
        int call = calls.first;
        for (; calls.end - call > 2 * lane_count<V>; call += 3 * lane_count<V>) draw_calls<3>(everywhere, call);
        for (; call < calls.end; call += lane_count<V>) draw_calls<1>(everywhere, call);
    }

    /// The draw whose even bits are a site's march coins.
    template <class W>
    [[nodiscard]] RINGMARCH_INLINE static W march_draw(const Word* random, const Elements<W>& site) {
        const W pairs = load_doubled(As<W>{}, random + (site.at >> 1));
        return select(is_zero(lane_numbers(As<W>{}) & W(1)), pairs, pairs >> 1);
    }

    template <class W, class Visit>
    RINGMARCH_INLINE void each_march_draw(const Visit& visit) const {
        const Word* const random = planes().random;
        each_vector<W>(this->elements(),
                       [&](const Elements<W>& site) RINGMARCH_LAMBDA { visit(site, march_draw(random, site)); });
    }

    /// The first of `size` random words that each word of the arena has in `part`.
    template <class W>
    [[nodiscard]] RINGMARCH_INLINE static W first_of_run(const Word* part, int size, const Elements<W>& site) {
        if (size == 1) return site.read(part);
        if (size == 2) return load_even(As<W>{}, part + 2 * site.at);
        return gather(part + site.at * size, lane_numbers(As<W>{}) * W(static_cast<Word>(size)));
    }

    /// Visits each vector's first word, with the indices that its words have in their tracks, and the first of those.
    template <class W, class Visit>
    RINGMARCH_INLINE void each_index(const Visit& visit) const {
        const Word* const indices = indices_.data();
        const int size = shape().track_words;
        const int advance = lane_count<W> % size;
        for (int at = 0, index = 0, words = shape().words; at < words; at += lane_count<W>) {
            visit(at, indices + index, index);
            index += index + advance < size ? advance : advance - size;
        }
    }

    /// Like `each_march_draw`, for tracks of several words.
    template <class W, class Visit>
    RINGMARCH_INLINE void each_site(const Visit& visit) const {
        Shape own = shape();
        const Word* const random = planes().random;
        const int size = own.track_words;
        each_index<W>([&](int at, const Word* indices, int first_index) RINGMARCH_LAMBDA {
            const RingSite<W, int> middle{{at}, -1, 1, top_bit, top_bit, all_cells};
            if (first_index > 0 && first_index + lane_count<W> < size) {
                visit(middle, march_draw(random, middle));
            } else {
                const RingSite<W> seam{{at}, size - 1, 1 - size, {own.last_top}, {own.last_top}, own.last_cells};
                visit(SeamSite<W>{{at}, middle, seam, load(As<W>{}, indices), load(As<W>{}, indices + 1)},
                      march_draw(random, middle));
            }
        });
    }

    /// The last vector reaches into the wall above the arena, whose locusts must be neither marked nor counted.
    RINGMARCH_INLINE void after_marching() const {
        const Planes& own = planes();
        for (Word* plane : {own.cw, own.ccw, own.turned, own.erratic, own.threatened, own.safe_cw, own.safe_ccw})
            store(V(0), plane + shape().words);
    }
    RINGMARCH_INLINE void before_switching() const { store(V(all_cells), planes().cw + shape().words); }

    /// If some track is mixed, it says no more than that.
    [[nodiscard]] RINGMARCH_INLINE Census<Word> census(const Ring<OneWord>& ring, int /*first_trial*/) const {
        Planes own = planes();
        for (Elements<V> site{0}; site.at + lane_count<V> <= ring.shape.words; site.at += lane_count<V>) {
            if (any(is_nonzero(smaller(site.read(own.cw), site.read(own.ccw)))))
                return {all_cells, all_cells, all_cells};
        }
        return take_census(ring, PlanePointer<Word, 1>{&own, 0});
    }

    /// The sums over the words of the `Count` numbers that `numbers_at(site)` gives.
    template <std::size_t Count, class NumbersAt>
    [[nodiscard]] RINGMARCH_INLINE std::array<Word, Count> add_up(const NumbersAt& numbers_at) const {
        const std::array<V, Count> sums =
            Base::template add_vectors<Count>(0, shape().words, lane_count<V>, numbers_at);
        std::array<Word, Count> all{};
        for (std::size_t index = 0; index < Count; ++index) all[index] = sum_of_lanes(sums[index]);
        return all;
    }

  private:
    template <int Count>
    RINGMARCH_INLINE void draw_calls(const Moment<V>& moment, int first_call) const {
        std::array<Block<V>, Count> blocks;
        RINGMARCH_UNROLLED
        for (int part = 0; part < Count; ++part) {
            const V calls = lane_numbers(As<V>{}) + V(static_cast<Word>(first_call + part * lane_count<V>));
            blocks[part] = counter_of(moment, Purpose::step_words, calls);
        }
        philox_together(blocks, this->plan.key);
        Word* const to = planes().random + std::ptrdiff_t{4} * first_call;
        RINGMARCH_UNROLLED
        for (int part = 0; part < Count; ++part) store_interleaved(blocks[part], to + 4 * part * lane_count<V>);
    }

    std::vector<Word> indices_;  ///< Of each word in its track, for a track and a vector more.
};

}  // namespace ringmarch::detail
