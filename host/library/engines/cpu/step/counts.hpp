#pragma once

#include "engines/cpu/step/group.hpp"
#include "rules/controls.hpp"

namespace ringmarch::detail {

template <class W>
RINGMARCH_INLINE TrackCounts<W> operator+(const TrackCounts<W>& a, const TrackCounts<W>& b) {
    return {a.cw + b.cw, a.ccw + b.ccw, a.won + b.won, a.lost + b.lost};
}

// Reads a step's counts for the controls off the planes, so that a plain step pays nothing.

/// Of `count` vectors that lie `stride` apart, after the march. Each conflict turned one locust, to the heading that
/// won. Without `Locusts`, it leaves those at 0.
template <bool Locusts, class W>
RINGMARCH_INLINE TrackCounts<W> count_marched(const Planes& planes, Elements<W> site, int count, int stride) {
    TrackCounts<W> counts{};
    for (int index = 0; index < count; ++index, site.at += stride) {
        const Cells<W> here = site.locusts(planes);
        const W turned = site.read(planes.turned);
        counts = counts + TrackCounts<W>{Locusts ? count_cells(here.cw) : W(0), Locusts ? count_cells(here.ccw) : W(0),
                                         count_cells(turned & here.cw), count_cells(turned & here.ccw)};
    }
    if (!Locusts) return counts;
    const W swing = counts.won - counts.lost;
    return {counts.cw - swing, counts.ccw + swing, counts.won, counts.lost};
}

template <class To, class From, class Copy>
RINGMARCH_INLINE void each_count(StepCounts<To>& to, const StepCounts<From>& from, const Copy& copy) {
    copy(to.conflicts, from.conflicts);
    copy(to.lead_swing, from.lead_swing);
    copy(to.lead, from.lead);
    copy(to.swing, from.swing);
    copy(to.lead_by_height, from.lead_by_height);
    copy(to.swing_by_height, from.swing_by_height);
    copy(to.stake, from.stake);
    copy(to.staked_lead_swing, from.staked_lead_swing);
}

/// `known`, if set, has the locusts of each track, and is kept up to date. That spares counting them where none
/// switches.
template <class Group, class Lanes = typename Group::Lanes>
RINGMARCH_INLINE StepCounts<Lanes> count_side_by_side(const Group& group, Cells<Lanes>* known) {
    using V = typename Group::Vector;
    Planes planes = group.planes();
    typename Group::Ring ring{group.shape()};
    const std::ptrdiff_t stride = group.track_elements();
    StepCounts<Lanes> all;
#pragma GCC unroll 1
    for (int trial = 0; trial < Group::trials; trial += lane_count<V>) {
        StepCounts<V> sums{};
        for (int track = 0; track < ring.shape.tracks; ++track) {
            const Elements<V> first{track * stride + trial};
            TrackCounts<V> counts;
            if (known == nullptr) {
                counts = count_marched<true>(planes, first, ring.size(), Group::trials);
            } else {
                counts = count_marched<false>(planes, first, ring.size(), Group::trials);
                counts.cw = part_of<V>(known[track].cw, trial);
                counts.ccw = part_of<V>(known[track].ccw, trial);
                set_part(known[track].cw, trial, counts.cw + (counts.won - counts.lost));
                set_part(known[track].ccw, trial, counts.ccw - (counts.won - counts.lost));
            }
            add_track<Group::one_word>(group.plan, sums, track, counts);
        }
        each_count(all, sums, [&](Lanes& to, const V& sum) RINGMARCH_LAMBDA { set_part(to, trial, sum); });
    }
    return all;
}

template <class Group>
RINGMARCH_INLINE StepCounts<Word> count_spread(const Group& group) {
    using V = typename Group::Vector;
    Planes planes = group.planes();
    Shape shape = group.shape();
    StepCounts<Word> all{};
    if constexpr (Group::one_word) {
        StepCounts<V> sums{};
        each_vector<V>(shape.tracks, [&](const Elements<V>& site) RINGMARCH_LAMBDA {
            const V tracks = lane_numbers(As<V>{}) + V(static_cast<Word>(site.at));
            add_track<true>(group.plan, sums, tracks, count_marched<true>(planes, site, 1, 0));
        });
        each_count(all, sums, [](Word& to, const V& sum) RINGMARCH_LAMBDA { to = sum_of_lanes(sum); });
    } else {
        const int vectors = shape.track_words / lane_count<V>;
        const int rest = shape.track_words % lane_count<V>;
        for (int track = 0; track < shape.tracks; ++track) {
            const std::ptrdiff_t first = track * group.track_elements();
            TrackCounts<Word> counts = count_marched<true, Word>(planes, {first + shape.track_words - rest}, rest, 1);
            if (vectors > 0) {
                const TrackCounts<V> most = count_marched<true, V>(planes, {first}, vectors, lane_count<V>);
                counts = counts + TrackCounts<Word>{sum_of_lanes(most.cw), sum_of_lanes(most.ccw),
                                                    sum_of_lanes(most.won), sum_of_lanes(most.lost)};
            }
            add_track<false>(group.plan, all, track, counts);
        }
    }
    return all;
}

template <class W>
struct Switches {
    W rational;
    W erratic;
};

/// Reads a step's events off the planes, so that a step that is not observed pays nothing. No cell is both left and
/// entered in one phase, so its movers show in the cells that are occupied before and after it.
template <class Group>
class EventCounts {
    using V = typename Group::Vector;
    using Lanes = typename Group::Lanes;

  public:
    explicit EventCounts(const Group& group) : group_(group), occupied_(group.elements() + widest_pass) {}

    /// Only `movers` needs it.
    [[gnu::noinline]] void before_march() {
        Planes planes = group_.planes();
        Word* const before = occupied_.data();
        each_vector<V>(group_.elements(),
                       [&](const Elements<V>& site) RINGMARCH_LAMBDA { site.write(before, occupied(planes, site)); });
    }

    /// After the march.
    [[nodiscard, gnu::noinline]] Lanes movers() const {
        Planes planes = group_.planes();
        const Word* const before = occupied_.data();
        return group_.template add_up<1>([&](const Elements<V>& site) RINGMARCH_LAMBDA {
            return std::array{count_cells(occupied(planes, site) & ~site.read(before))};
        })[0];
    }

    /// After `movers`. Each turned one locust.
    [[gnu::noinline]] Lanes conflicts() {
        Planes planes = group_.planes();
        Word* const before = occupied_.data();
        return group_.template add_up<1>([&](const Elements<V>& site) RINGMARCH_LAMBDA {
            site.write(before, occupied(planes, site));
            return std::array{count_cells(site.read(planes.turned))};
        })[0];
    }

    /// After `conflicts` and the switches.
    [[nodiscard, gnu::noinline]] Switches<Lanes> switches() const {
        Planes planes = group_.planes();
        const Word* const before = occupied_.data();
        const std::array<Lanes, 2> counts = group_.template add_up<2>([&](const Elements<V>& site) RINGMARCH_LAMBDA {
            const V left = site.read(before) & ~occupied(planes, site);
            return std::array{count_cells(left & ~site.read(planes.erratic)),
                              count_cells(left & site.read(planes.erratic))};
        });
        return {counts[0], counts[1]};
    }

  private:
    RINGMARCH_INLINE static V occupied(const Planes& planes, const Elements<V>& site) {
        return site.read(planes.cw) | site.read(planes.ccw);
    }

    const Group& group_;
    std::vector<Word> occupied_;
};

}  // namespace ringmarch::detail
