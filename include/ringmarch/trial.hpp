#pragma once

/// Following one trial step by step.

#include <memory>

#include "ringmarch/arena.hpp"
#include "ringmarch/outcome.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch {

/// A cell of the arena, from 0.
struct Position {
    int x = 0;
    int track = 0;

    bool operator==(const Position&) const = default;
};

/// Two neighbours that faced each other, `><`, and the heading that both took.
struct Conflict {
    Position at;  ///< Of the clockwise locust.
    Cell winner = Cell::clockwise;
};

/// A locust that moved to the next track.
struct Switch {
    Position from;
    int to_track = 0;
    bool erratic = false;
};

/// What happened in one step, phase by phase.
struct StepReport {
    std::vector<Position> threatened;  ///< Where they stood before the march.
    std::vector<Conflict> conflicts;
    Arena marched;  ///< After the march, before the switches.
    std::vector<Switch> switches;
    std::vector<Position> reversals{};  ///< The locusts that turned round unprompted, after the switches.
};

/// A policy's answer for one step: `willing[track][x]` says whether the locust there would take a rational switch.
using Willing = std::vector<std::vector<bool>>;

/// One trial, a step at a time, exactly as every engine runs it.
class Trial {
  public:
    /// Starts after `skip` steps, run at full speed, or where the trial ends if that is sooner.
    /// Throws `InputError` for a bad point or index.
    Trial(const Point& point, std::uint64_t seed, std::uint64_t index, std::uint64_t skip = 0);
    Trial(Trial&&) noexcept;
    Trial& operator=(Trial&&) noexcept;
    ~Trial();

    [[nodiscard]] const Arena& arena() const;
    [[nodiscard]] std::uint64_t steps() const;
    /// How the trial ends, if it ends here.
    [[nodiscard]] std::optional<TrialResult> result() const;

    /// The report holds until the next step.
    const StepReport& step();
    /// The same, with `willing` in place of the coins of chance q. It is read where each locust stands before the step.
    /// A locust still switches only if it is threatened and a cell beside it is safe, and erratic ones do not ask.
    /// Throws `ParameterError`, and takes no step, unless it is k by n.
    const StepReport& step(const Willing& willing);

  private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ringmarch
