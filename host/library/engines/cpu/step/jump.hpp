#pragma once

/// Takes calm arenas straight to the step of their next erratic locust. Until then each track marches by itself, and
/// within n / 2 steps it is quiet. Tracks of one word take those few steps here; other arenas jump only once quiet.

#include <algorithm>

#include "engines/cpu/step/calm.hpp"
#include "engines/cpu/step/marks.hpp"
#include "rules/quiet.hpp"

namespace ringmarch::detail {

template <class Group>
class Jumper {
    using Lanes = typename Group::Lanes;
    using V = typename Group::Column;

  public:
    explicit Jumper(const Group& group) : group_(group) {
        if (settles && group.plan.jumps) unsettled_.resize(group.elements() + widest_pass);
        if (!Group::one_word && Group::trials > 1 && group.plan.jumps)
            unrolled_.resize(3 * group.shape().track_words * lane_count<V>);
    }

    /// No lane goes past its step in `limits`, and one that cannot jump yet stays.
    [[gnu::noinline]] void jump(LaneTrials<Lanes>& trials, const Wide<Lanes>& limits) {
        const typename Group::Ring ring{group_.shape()};
        std::ptrdiff_t listed = 0;
#pragma GCC unroll 1
        for (int first = 0; first < Group::trials; first += lane_count<V>) {
            const LaneTrials<V> own = fields_of<V>(trials, first);
            const PlanePointer<V, Group::trials> arenas{&group_.planes(), first};
            // Short tracks settle on the way, unless that may end the trial in stripes.
            const V must_be_quiet =
                settles ? where(equal(own.locusts, V(group_.plan.stripe_locusts)), V(all_cells)) : V(all_cells);
            const auto jumps =
                is_zero(has_cells(must_be_quiet) ? must_be_quiet & unsettled_tracks(ring, arenas) : V(0));
            if (!any(jumps)) continue;
            const Wide<V> now = steps_of(own.moment);
            const Wide<V> target = select(jumps, smaller(own.event_step, fields_of<V>(limits, first)), now);
            set_fields(trials.moment, first, moved_to(own.moment, target));
            const Wide<V> steps = target - now;
            if constexpr (Group::trials == 1) {
                jump_arena(ring, arenas, steps.in_lane(0));
            } else {
                const V turns = divide(steps, V(static_cast<Word>(ring.shape.length))).remainder;
                if constexpr (Group::one_word) {
                    store(select(is_zero(steps.high), steps.low, V(all_cells)), steps_.data() + first);
                    store(turns, turns_.data() + first);
                    turn_short_tracks(first, turns, listed);
                } else {
                    for (Elements<V> track{first}; track.at < group_.elements(); track.at += group_.track_elements())
                        turn_long_track(track, turns);
                }
            }
        }
        if constexpr (settles) settle_short_tracks(listed);
    }

  private:
    static constexpr bool settles = Group::one_word && Group::trials > 1;

    /// The cell that comes first on a quiet track after `turns` steps.
    RINGMARCH_INLINE static V first_after(const Shape& shape, const V& turns, const V& cw, const V& blocked) {
        const V forward = where(is_nonzero(turns), V(static_cast<Word>(shape.length)) - turns);
        return select(equal(smaller(cw, V(1)), smaller(blocked, V(1))), turns, forward);
    }

    RINGMARCH_INLINE static Spacing<V> spacing_in(const Shape& shape, const Cells<V>& track) {
        return spacing_of(Place{0, 0, 0, shape.last_top, shape.last_top, shape.last_cells}, &track);
    }

    RINGMARCH_INLINE static Cells<V> turned(const Shape& shape, const Cells<V>& track, const V& blocked,
                                            const V& turns) {
        const V cells =
            rotated(shape, track.cw | track.ccw, first_after(shape, turns, track.cw, blocked)) & V(shape.last_cells);
        const V ccw = where(is_zero(track.cw), cells);
        return {cells ^ ccw, ccw};
    }

    /// Turns the quiet tracks, and lists the others in `unsettled_` from `listed` on.
    RINGMARCH_INLINE void turn_short_tracks(int first_lane, const V& turns, std::ptrdiff_t& listed) {
        Planes planes = group_.planes();
        Shape shape = group_.shape();
        Word* const list = unsettled_.data();
        const std::ptrdiff_t end = group_.elements();
        for (Elements<V> site{first_lane}; site.at < end; site.at += Group::trials) {
            const Cells<V> here = site.locusts(planes);
            const Spacing<V> spacing = spacing_in(shape, here);
            const auto quiet = is_zero(smaller(spacing.blocked, spacing.roomy));
            site.write(planes, turned(shape, here, spacing.blocked, where(quiet, turns)));
            store(reordered(lane_numbers(As<V>{}) + V(static_cast<Word>(site.at)), packing(quiet)), list + listed);
            listed += lane_count<V> - count_cells(lanes_of(quiet));
        }
    }

    /// Few tracks are listed, so they are gathered. They march until they are quiet, and turn for the steps left.
    RINGMARCH_INLINE void settle_short_tracks(std::ptrdiff_t listed) {
        Planes planes = group_.planes();
        Shape shape = group_.shape();
        const Word* const list = unsettled_.data();
        const V length(static_cast<Word>(shape.length));
        each_vector<V>(listed, [&](const Elements<V>& entries) RINGMARCH_LAMBDA {
            const auto count = static_cast<int>(std::min<std::ptrdiff_t>(listed - entries.at, lane_count<V>));
            const V elements = where(less(lane_numbers(As<V>{}), V(static_cast<Word>(count))), entries.read(list));
            const V lanes = elements & V(Group::trials - 1);
            Cells<V> track{gather(planes.cw, elements), gather(planes.ccw, elements)};
            V steps = gather(steps_.data(), lanes);
            V turns = gather(turns_.data(), lanes);
            Spacing<V> spacing = spacing_in(shape, track);
            while (true) {
                const V marching = smaller(smaller(spacing.blocked, spacing.roomy), smaller(steps, V(1)));
                if (!has_cells(marching)) break;
                const Marched<V> marched = calm_march(ShortSite<V>(shape, 0), track);
                track = {select(is_zero(marching), track.cw, marched.cw),
                         select(is_zero(marching), track.ccw, marched.ccw)};
                steps = steps - marching;
                turns = smaller(turns - marching, turns - marching + length);  // Modulo n.
                spacing = spacing_in(shape, track);
            }
            track = turned(shape, track, spacing.blocked, turns);
            for (int index = 0; index < count; ++index)
                Elements<Word>{list[entries.at + index]}.write(planes, fields_of<Word>(track, index));
        });
    }

    /// Each lane cuts its turned track out of two copies laid end to end: first by words, with a pass for each power of
    /// two, and then by cells.
    RINGMARCH_INLINE void turn_long_track(const Elements<V>& first, const V& turns) {
        Planes planes = group_.planes();
        const Ring<false> ring{group_.shape()};
        const int size = ring.size();
        const PlanePointer<V, Group::trials> track{&planes, first.at};
        Word* const unrolled = unrolled_.data();
        const auto entry = [](int index) RINGMARCH_LAMBDA { return Elements<V>{index * lane_count<V>}; };
        V cw(0);
        V blocked(0);
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            cw = cw | track[place.index].cw;
            blocked = blocked | spacing_of(place, track).blocked;
            entry(place.index).write(unrolled, track[place.index].cw | track[place.index].ccw);
        });
        const Distance last_top{ring.shape.last_top};
        V carried = entry(size - 1).read(unrolled);
        for (int index = 0; index < size; ++index) {
            const V word = track[index].cw | track[index].ccw;
            entry(size - 1 + index).write(unrolled, carried | ((word + word) << last_top));
            carried = word >> Distance{top_bit - last_top.bits};
        }
        entry(2 * size - 1).write(unrolled, carried);

        const V source = first_after(ring.shape, turns, cw, blocked);
        for (auto words = static_cast<int>(std::bit_floor(static_cast<Word>(size - 1))); words > 0; words /= 2) {
            const auto stays = is_zero(source & V(static_cast<Word>(words * word_bits)));
            for (int index = 0; index < size + words; ++index)
                entry(index).write(unrolled,
                                   select(stays, entry(index).read(unrolled), entry(index + words).read(unrolled)));
        }
        const V cells = source & V(top_bit);
        ring.ascend([&](const Place& place) RINGMARCH_LAMBDA {
            const V next = entry(place.index + 1).read(unrolled);
            const V turned =
                (shift_down(entry(place.index).read(unrolled), cells) | shift_up(next + next, V(top_bit) - cells)) &
                V(place.cells);
            const V ccw = where(is_zero(cw), turned);
            Elements<V>{(track + place.index).at}.write(planes, {turned ^ ccw, ccw});
        });
    }

    const Group& group_;
    /// Room for one long track three times. In words, since GCC 12 fails on a vector of vectors at -O1.
    std::vector<Word> unrolled_;
    std::vector<Word> unsettled_;              ///< The elements of short tracks that are not yet quiet.
    std::array<Word, Group::trials> steps_{};  ///< Of each lane's jump, or all ones if they pass a word.
    std::array<Word, Group::trials> turns_{};  ///< Those steps modulo n.
};

}  // namespace ringmarch::detail
