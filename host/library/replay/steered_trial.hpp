#pragma once

/// A trial that remembers what a policy chose, so that it can be replayed or copied.

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "ringmarch/trial.hpp"

namespace ringmarch::detail {

/// The course of a trial so far.
struct Steering {
    /// For each step that a policy steered, by the steps before it: the threatened locusts that were willing.
    std::map<std::uint64_t, std::vector<Position>> choices{};
    std::uint64_t steps = 0;
    std::optional<TrialResult> ending{};  ///< The first, since steps can go on past it.
};

/// The trial's next step, as it was taken under `steering`.
const StepReport& retrace_step(Trial& trial, const Steering& steering);

class SteeredTrial {
  public:
    SteeredTrial(const Point& point, std::uint64_t seed, std::uint64_t index);

    [[nodiscard]] const Arena& arena() const { return trial_.arena(); }
    [[nodiscard]] const Steering& steering() const { return steering_; }

    const StepReport& step();
    const StepReport& step(const Willing& willing);

  private:
    void note_step();

    Trial trial_;
    Steering steering_;
};

}  // namespace ringmarch::detail
