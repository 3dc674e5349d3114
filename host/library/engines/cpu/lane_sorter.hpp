#pragma once

/// A calm step costs a fraction of a full one, and only before it can lanes jump. But it needs a group in which every
/// trial is calm. So two groups trade trials: the calm ones gather in one and the mixed ones in the other. One of the
/// two kinds always has enough to fill its group, until the range is used up.

#include <optional>

#include "engines/cpu/lane_arenas.hpp"

namespace ringmarch::detail {

/// `Runner` is what steps a group and ends its trials: a `LaneRunner` or a `LaneObserver`.
template <class Runner>
class LaneSorter {
  public:
    /// Unless it `sorts`, it has one group.
    template <class... Arguments>
    explicit LaneSorter(bool sorts, Arguments&... arguments) : mixed_(arguments...) {
        mixed_.fill();
        if (sorts) calm_.emplace(arguments...).fill();
    }

    RINGMARCH_INLINE void run_down_to(Word last_trials, const RunControl& control) {
        while (live_trials() > last_trials && !control.cancelled()) (calm_ ? sorted(*calm_) : mixed_).step();
    }

    template <class Visit>
    RINGMARCH_INLINE void each_runner(const Visit& visit) const {
        visit(mixed_);
        if (calm_) visit(*calm_);
    }

    [[nodiscard]] const Runner& first_runner() const { return mixed_; }
    [[nodiscard]] Word live_trials() const {
        return count_cells(mixed_.arenas().live()) + (calm_ ? count_cells(calm_->arenas().live()) : 0);
    }

  private:
    /// Returns the group that has more trials of its own kind.
    RINGMARCH_INLINE Runner& sorted(Runner& calm_runner) {
        const auto& mixed = mixed_.arenas();
        const auto& calm = calm_runner.arenas();
        const auto trade = [&](Word own_lanes, Word other_lanes) RINGMARCH_LAMBDA {
            if (own_lanes != 0 && other_lanes != 0) swap_pairs(own_lanes, calm_runner, other_lanes);
        };
        trade(mixed.calm(), calm.mixed());
        trade(mixed.calm(), calm.idle());
        trade(mixed.idle(), calm.mixed());
        return calm.mixed() == 0 && count_cells(calm.calm()) >= count_cells(mixed.mixed()) ? calm_runner : mixed_;
    }

    [[gnu::noinline]] void swap_pairs(Word own_lanes, Runner& other, Word other_lanes) {
        for (; own_lanes != 0 && other_lanes != 0; own_lanes &= own_lanes - 1, other_lanes &= other_lanes - 1)
            mixed_.swap_lane(std::countr_zero(own_lanes), other, std::countr_zero(other_lanes));
    }

    Runner mixed_;
    std::optional<Runner> calm_;
};

}  // namespace ringmarch::detail
