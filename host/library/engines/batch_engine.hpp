#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// The arguments of one `Engine::run`, already checked.
struct PointRange {
    const Point* point;
    std::uint64_t seed;
    TrialRange range;
    RunControl control;
};

/// Throws `InputError` unless the engine `supports` the point.
void require_support(const Engine& engine, const Point& point);

/// In seconds.
struct TimeSpan {
    double begin;
    double end;
};

/// An engine with far more lanes than most points have trials, which therefore runs many points at once: a GPU's
/// stream.
class BatchEngine : public Engine {
  public:
    /// A tally for each range, or nothing if they were cancelled; they must share their flag for that.
    /// Neighbours with the same n, k, estimator and observed steps share a batch.
    virtual std::optional<std::vector<Tally>> run_together(std::span<const PointRange> ranges) = 0;

    [[nodiscard]] virtual int device() const = 0;
    /// When its kernels ran since the last call, by its device's clock. Empty unless it was made to note that.
    virtual std::vector<TimeSpan> take_busy_spans() = 0;

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) final {
        const PointRange only{&point, seed, range, control};
        std::optional<std::vector<Tally>> tallies = run_together({&only, 1});
        return tallies ? std::optional(std::move(tallies->front())) : std::nullopt;
    }
};

}  // namespace ringmarch::detail
