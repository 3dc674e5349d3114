#pragma once

/// One range of trials on one core or GPU. Most programs want `run` instead, which also schedules and stores.

#include <atomic>
#include <memory>
#include <span>

#include "ringmarch/estimator.hpp"
#include "ringmarch/outcome.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch {

/// The trial indices from `begin` up to, but without, `end`.
struct TrialRange {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;

    [[nodiscard]] std::uint64_t size() const { return end - begin; }
    bool operator==(const TrialRange&) const = default;
};

/// What else an engine should do with a range of trials.
struct RunControl {
    const std::atomic<bool>* cancel = nullptr;    ///< Once true, the run gives up and returns nothing.
    std::vector<TrialResult>* results = nullptr;  ///< If set, receives each trial's result, in order.
    Estimator estimator = Estimator::plain;       ///< Only with `controlled` does the tally get its `controls`.
    std::optional<double> resolution{};           ///< If set, the tally gets a `binning`.
    /// If there are any, the trials are observed after these many steps, past their goal. They must ascend, and go with
    /// none of the three above.
    std::span<const std::uint64_t> at{};

    [[nodiscard]] bool cancelled() const { return cancel != nullptr && cancel->load(std::memory_order_relaxed); }
};

/// The arguments of one `Engine::run`.
struct PointRange {
    const Point* point;
    std::uint64_t seed;
    TrialRange range;
    RunControl control;
};

/// In seconds.
struct TimeSpan {
    double begin;
    double end;
};

/// Runs trials. Every engine gives the same result for the same point, seed and trial index.
/// An engine serves one thread at a time; for more, make one each and add their tallies.
class Engine {
  public:
    Engine() = default;
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    virtual ~Engine() = default;

    /// The tally of these trials. Throws `InputError` for a bad point, range or control.
    Tally run(const Point& point, std::uint64_t seed, TrialRange range);
    std::optional<Tally> run(const Point& point, std::uint64_t seed, TrialRange range, const RunControl& control);

    /// A tally for each range, or nothing if they were cancelled; they must be valid, and share their flag for that.
    /// A GPU has far more lanes than most points have trials, so it runs those together that follow each other and have
    /// the same n, k, estimator and observed steps.
    virtual std::optional<std::vector<Tally>> run_together(std::span<const PointRange> ranges);

    /// For people, such as "cpu (avx512)".
    [[nodiscard]] virtual std::string name() const = 0;
    /// About how many trials of this point run side by side. Ranges many times as long run best.
    [[nodiscard]] virtual std::uint64_t width(const Point& point) const = 0;
    /// The index of its GPU, if it has one.
    [[nodiscard]] virtual std::optional<int> device() const { return std::nullopt; }

    /// When its kernels ran since the last call, by that GPU's clock. Empty unless it was made to note that.
    virtual std::vector<TimeSpan> take_busy_spans() { return {}; }

  private:
    virtual std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                             const RunControl& control) = 0;
};

/// A kind of engine. `reference` is plain and slow, and there to check the others.
enum class Backend : std::uint8_t { automatic, cuda, cpu, reference };

std::string_view name_of(Backend backend);

/// An engine on one core, or on the first usable GPU. `automatic` takes a GPU if there is one.
/// For `cuda` without one, throws `std::runtime_error` that says why.
std::unique_ptr<Engine> make_engine(Backend backend = Backend::automatic);

}  // namespace ringmarch
