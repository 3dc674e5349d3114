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
        while (live_trials() > last_trials && !control.cancelled()) (calm_ ? sorted() : mixed_).step();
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
    RINGMARCH_INLINE Runner& sorted() {
        const auto& mixed = mixed_.arenas();
        const auto& calm = calm_->arenas();
        trade(mixed.calm(), calm.mixed());
        trade(mixed.calm(), calm.idle());
        trade(mixed.idle(), calm.mixed());
        return calm.mixed() == 0 && count_cells(calm.calm()) >= count_cells(mixed.mixed()) ? *calm_ : mixed_;
    }

    RINGMARCH_INLINE void trade(Word of_mixed_group, Word of_calm_group) {
        if (of_mixed_group != 0 && of_calm_group != 0) swap_pairs(of_mixed_group, of_calm_group);
    }

    [[gnu::noinline]] void swap_pairs(Word of_mixed_group, Word of_calm_group) {
        for (; of_mixed_group != 0 && of_calm_group != 0;
             of_mixed_group &= of_mixed_group - 1, of_calm_group &= of_calm_group - 1)
            mixed_.swap_lane(std::countr_zero(of_mixed_group), *calm_, std::countr_zero(of_calm_group));
    }

    Runner mixed_;
    std::optional<Runner> calm_;
};

}  // namespace ringmarch::detail
