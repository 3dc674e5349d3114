#pragma once

/// A trial that remembers what a policy chose, so that it can be replayed or copied.

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ringmarch/settings.hpp"
#include "ringmarch/trial.hpp"

namespace ringmarch::detail {

/// The course of a trial so far.
struct Steering {
    /// For each step that a policy steered, by the steps before it: the threatened locusts that were willing.
    std::map<std::uint64_t, std::vector<Position>> choices{};
    std::uint64_t steps = 0;
    std::optional<TrialResult> ending{};  ///< The first, since steps can go on past it.
};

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

/// A window on one trial.
struct TraceRequest {
    Point point;
    std::uint64_t seed = 0;
    std::uint64_t trial = 0;
    std::uint64_t from = 0;
    std::uint64_t to = max_step_limit;  ///< The last state to show.
    bool phases = false;
    Steering steering{};
    const std::atomic<bool>* cancel = nullptr;  ///< Once it is set, the functions here throw `Error`.
};

std::uint64_t read_trial_index(const Settings& settings);
/// Sets `from` and `to`.
void read_window(const Settings& settings, TraceRequest& request);

/// The arena after `steps` steps.
struct Frame {
    std::uint64_t steps;
    const Arena& arena;
    const StepReport* led_here;  ///< Null for the start.
};

/// Shows each state of the window, and returns how the trial ends if it does so there.
/// Throws `InputError` if it ends before the window.
std::optional<TrialResult> show_window(const TraceRequest& request, const std::function<void(const Frame&)>& show);
/// How the whole trial ends if no policy steers it, found at full speed.
TrialResult result_of(const TraceRequest& request);

/// "finished: T = 12" and the like.
/// With the step limit that `run` gives its point.
TraceRequest with_step_limit(TraceRequest request);

std::string describe(const TrialResult& result);

/// How far a trial is known to go, and how it stands there.
struct Course {
    std::uint64_t steps;
    bool is_whole;  ///< Otherwise it goes on past those steps.
    std::string words;
};

/// It looks past the window for only a fraction of a second, since the rest of a trial can take hours.
Course course_of(const TraceRequest& request);
/// `show_window`, and the words of the course.
std::string replay(const TraceRequest& request, const std::function<void(const Frame&)>& show);

}  // namespace ringmarch::detail
