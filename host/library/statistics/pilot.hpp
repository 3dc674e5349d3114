#pragma once

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// Finds a point's default step limit where no formula can. It runs a few trials under ever higher limits, until they
/// all end or the next limit would cost too much. It goes by counts and a seed of its own, so the limit depends on
/// nothing but the point.
class Pilot {
  public:
    static constexpr std::uint64_t seed = 0;
    static constexpr TrialRange trials{0, 64};

    /// For a point that `needs_pilot`.
    explicit Pilot(Point point);

    [[nodiscard]] bool is_done() const { return is_done_; }
    /// With the limit to try next, or once it is done with the one that it found.
    [[nodiscard]] const Point& point() const { return point_; }
    /// Takes the tally of the `trials` at that point.
    void take(const Tally& tally);

  private:
    /// Whether the censored trials of `tally` could go on to `limit`, and so could a rare trial of the run.
    [[nodiscard]] bool can_afford(const Tally& tally, std::uint64_t limit) const;
    void conclude(std::uint64_t limit);

    Point point_;
    std::uint64_t least_limit_;
    double step_work_;
    bool is_done_ = false;
};

}  // namespace ringmarch::detail
