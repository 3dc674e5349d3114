#pragma once

#include <vector>

#include "engines/cpu/step/group.hpp"

namespace ringmarch::detail {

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
