#pragma once

/// When a point has enough trials for a precision. The rule looks only at the tally of all trials below a
/// checkpoint, so it decides the same on every machine and after any interruption.

#include <cstdint>
#include <optional>

#include "ringmarch/engine.hpp"
#include "ringmarch/summary.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// How many trials a point gets.
struct Demand {
    std::uint64_t trials = 0;  ///< With a precision, only a cap.
    std::optional<double> precision;
    double confidence = 0.95;
    Estimator estimator = Estimator::plain;  ///< In a record, never `automatic`.

    bool operator==(const Demand&) const = default;
};

/// The first of 1024, 1280, 1536, 1792, 2048, 2560 and so on, four to each doubling, that is at least `trials`.
std::uint64_t checkpoint_from(std::uint64_t trials);

/// The first past `trials`, or the demand's cap if that comes sooner.
inline std::uint64_t checkpoint_after(std::uint64_t trials, const Demand& demand) {
    return std::min(checkpoint_from(trials + 1), demand.trials);
}

enum class Verdict : std::uint8_t { go_on, precise, capped, no_mean, all_equal };

/// For a demand with a precision.
Verdict judge_precision(const Point& point, const Tally& tally, const Demand& demand);

/// The checkpoint to run to after `go_on`.
std::uint64_t next_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

/// A guess at the trials that the precision will take in all, for progress reports only; 0 if there is none.
double likely_trials(const Point& point, const Tally& tally, const Demand& demand);
/// The checkpoint that goes with that guess; 0 while the guess may be far too high.
std::uint64_t likely_last_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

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

    void conclude(std::uint64_t limit) {
        point_.max_steps = std::max(limit, least_limit_);
        is_done_ = true;
    }

    Point point_;
    std::uint64_t least_limit_;
    double step_work_;
    bool is_done_ = false;
};

}  // namespace ringmarch::detail
