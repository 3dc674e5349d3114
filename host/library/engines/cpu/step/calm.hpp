#pragma once

/// The passes for *calm* tracks, which have at most one heading. They need no coin to march, and nobody on them is
/// threatened.

#include "engines/cpu/step/march.hpp"

namespace ringmarch::detail {

/// A locust stays if the cell in front of it is occupied, and an empty cell is entered if a locust points at it.
template <class W>
RINGMARCH_INLINE Marched<W> calm_march(const ShortSite<W>& site, const Cells<W>& here) {
    const W occupied = here.cw | here.ccw;
    const W behind = site.moved_ahead(occupied);
    const W differing = behind ^ site.moved_back(occupied);
    const W marched = (behind ^ (differing & (occupied ^ where(is_zero(here.cw), W(all_cells))))) & site.cells();
    const W ccw = where(is_zero(here.cw), marched);
    return {marched ^ ccw, ccw, W(0)};
}

/// Every empty cell that nobody points at is safe for the track's heading.
template <class W>
RINGMARCH_INLINE Outlook<W> calm_outlook(const ShortSite<W>& site, const Marched<W>& word) {
    return {W(0), where(is_zero(word.ccw), ~(word.cw | site.moved_ahead(word.cw))),
            where(is_zero(word.cw), ~(word.ccw | site.moved_back(word.ccw)))};
}

template <class Group>
[[gnu::noinline]] void march_calm_short_tracks(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    Shape shape = group.shape();
    each_vector<W>(group.elements(), [&](const Elements<W>& elements) RINGMARCH_LAMBDA {
        const ShortSite<W> site(shape, elements.at);
        write(site, planes, calm_march(site, site.locusts(planes)));
    });
}

/// What the erratic locusts of each trial need: with 0 none has a free cell, and with 1 no coin matters. That takes one
/// with two free cells, or movers in two words.
template <class Group>
[[gnu::noinline]] typename Group::Lanes weigh_erratic_switches(const Group& group) {
    using W = typename Group::Vector;
    Planes planes = group.planes();
    const std::ptrdiff_t track = group.track_elements();
    const auto occupied = [&](const Elements<W>& site)
                              RINGMARCH_LAMBDA { return site.read(planes.cw) | site.read(planes.ccw); };
    return group.template add_up<1>([&](const Elements<W>& site) RINGMARCH_LAMBDA {
        const W erratic = site.read(planes.erratic) & occupied(site);
        const W below = occupied({site.at - track});
        const W above = occupied({site.at + track});
        return std::array{smaller(erratic & ~(below & above), W(1)) + smaller(erratic & ~(below | above), W(1))};
    })[0];
}

/// The horizontal phase for tracks of one word, where many are calm. The *mixed* ones are packed into vectors of their
/// own, and only they pay for coins and a look.
///
/// These did not pay with AVX2, at the paper's points:
/// - Gathering and scattering mixed tracks one by one gains 5% where they are rarest, and loses 5% to 8% elsewhere.
/// - Putting them back only into the vectors that have one gains nothing where they are rare, and loses 5% elsewhere.
/// - Making a step's first Philox call only for the trials that need it loses 3% to 14% to the packing.
template <class Group>
class MixedTracks {
    using V = typename Group::Vector;

  public:
    /// With 16 lanes come instructions of three inputs, with which a look costs no more than packing.
    static constexpr bool can_pay = Group::one_word && lane_count<V> < 16;

    explicit MixedTracks(const Group& group) : group_(group) {
        if (!can_pay || !group.plan.rational || group.plan.stalls) return;
        const std::array used{&Planes::cw,         &Planes::ccw,     &Planes::turned,
                              &Planes::threatened, &Planes::safe_cw, &Planes::safe_ccw};
        memory_ = PlaneMemory(used.size(), group.elements() + widest_pass, 0);
        for (std::size_t index = 0; index < used.size(); ++index) packed_.*used[index] = memory_.plane(index);
        steps_to_rest_ = 0;
    }

    /// Whether to pack in this step. Where most tracks were mixed it does not pay, and is only tried now and then.
    RINGMARCH_INLINE bool takes_step() {
        if (steps_to_rest_ == 0) return true;
        --steps_to_rest_;
        return false;
    }

    /// Marches the mixed tracks and looks along them.
    RINGMARCH_HOT_PASS void begin() {
        Planes packed = packed_;
        const std::ptrdiff_t count = pack(packed);
        if (2 * count > group_.elements()) steps_to_rest_ = steps_between_tries;
        Shape shape = group_.shape();
        each_vector<V>(count, [&](const Elements<V>& elements) RINGMARCH_LAMBDA {
            const ShortSite<V> site(shape, elements.at);
            write(site, packed, marched_word(site, site.locusts(packed), shared_coins(site.read(packed.turned)), V(0)));
        });
        each_vector<V>(count, [&](const Elements<V>& elements) RINGMARCH_LAMBDA {
            const ShortSite<V> site(shape, elements.at);
            write(site, packed, outlook_from(site, read_marched(site, packed)));
        });
    }

    /// Does the others, and puts the mixed ones back among them.
    template <bool Counted>
    RINGMARCH_HOT_PASS void finish() const {
        Planes planes = group_.planes();
        Planes packed = packed_;
        Shape shape = group_.shape();
        Elements<V> next{0};
        each_vector<V>(group_.elements(), [&](const Elements<V>& elements) RINGMARCH_LAMBDA {
            const ShortSite<V> site(shape, elements.at);
            const Cells<V> here = site.locusts(planes);
            const auto calm = is_calm(here);
            const auto order = unpacking(calm);
            const auto put = [&](Word* Planes::* plane, const V& own) RINGMARCH_LAMBDA {
                site.write(planes.*plane, select(calm, own, reordered(next.read(packed.*plane), order)));
            };
            const Marched<V> word = calm_march(site, here);
            const Outlook<V> outlook = calm_outlook(site, word);
            put(&Planes::cw, word.cw);
            put(&Planes::ccw, word.ccw);
            if (Counted) put(&Planes::turned, word.turned);
            put(&Planes::threatened, outlook.threatened);
            put(&Planes::safe_cw, outlook.safe_cw);
            put(&Planes::safe_ccw, outlook.safe_ccw);
            next.at += lane_count<V> - count_cells(lanes_of(calm));
        });
    }

  private:
    static constexpr std::uint64_t steps_between_tries = 31;

    RINGMARCH_INLINE static auto is_calm(const Cells<V>& track) { return is_zero(smaller(track.cw, track.ccw)); }

    /// Their draws for the march wait where it will leave who turned.
    [[nodiscard]] RINGMARCH_INLINE std::ptrdiff_t pack(const Planes& packed) const {
        Planes planes = group_.planes();
        Elements<V> next{0};
        group_.template each_march_draw<V>([&](const Elements<V>& site, const V& draw) RINGMARCH_LAMBDA {
            const Cells<V> here = site.locusts(planes);
            const auto calm = is_calm(here);
            const auto order = packing(calm);
            next.write(packed.cw, reordered(here.cw, order));
            next.write(packed.ccw, reordered(here.ccw, order));
            next.write(packed.turned, reordered(draw, order));
            next.at += lane_count<V> - count_cells(lanes_of(calm));
        });
        return next.at;
    }

    const Group& group_;
    PlaneMemory memory_;
    Planes packed_{};
    std::uint64_t steps_to_rest_ = no_step;
};

}  // namespace ringmarch::detail
