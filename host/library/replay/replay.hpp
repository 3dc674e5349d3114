#pragma once

/// One trial, shown step by step.

#include <atomic>

#include "ringmarch/settings.hpp"
#include "ringmarch/trial.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

// A trial that remembers what a policy chose, so that it can be replayed or copied.

/// The course of a trial so far.
struct Steering {
    /// For each step that a policy steered, by the steps before it: the threatened locusts that were willing.
    std::map<std::uint64_t, std::vector<Position>> choices{};
    std::uint64_t steps = 0;
    std::optional<TrialResult> ending{};  ///< The first, since steps can go on past it.
};

class SteeredTrial {
  public:
    SteeredTrial(const Point& point, std::uint64_t seed, std::uint64_t index)
        : trial_(point, seed, index), steering_{.ending = trial_.result()} {}

    [[nodiscard]] const Arena& arena() const { return trial_.arena(); }
    [[nodiscard]] const Steering& steering() const { return steering_; }

    const StepReport& step() {
        const StepReport& report = trial_.step();
        note_step();
        return report;
    }

    const StepReport& step(const Willing& willing) {
        const StepReport& report = trial_.step(willing);
        std::ranges::copy_if(report.threatened, std::back_inserter(steering_.choices[steering_.steps]),
                             [&](const Position& locust) { return willing[locust.track][locust.x]; });
        note_step();
        return report;
    }

  private:
    void note_step() {
        steering_.steps = trial_.steps();
        if (!steering_.ending) steering_.ending = trial_.result();
    }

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
inline void read_window(const Settings& settings, TraceRequest& request) {
    request.from = settings.count("from", 0, max_step_limit).value_or(0);
    request.to = settings.count("to", request.from, max_step_limit).value_or(max_step_limit);
}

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

/// With the step limit that `run` gives its point.
TraceRequest with_step_limit(TraceRequest request);

/// "finished: T = 12" and the like.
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
inline std::string replay(const TraceRequest& request, const std::function<void(const Frame&)>& show) {
    const std::optional<TrialResult> result = show_window(request, show);
    return result ? describe(*result) : course_of(request).words;
}

// A window on a trial, kept frame by frame for a replay. It holds what the engine did and all that is drawn from
// that, so a player needs no rule of the model.

struct FilmOptions {
    std::optional<std::uint64_t> every;  ///< By default as few steps between frames as fit.
    int frames_a_second = 5;
    bool segments = false;
    bool deadlocks = false;
    std::string command;
    Spelling spelling = &Mention::parameter;  ///< For the words that say how to move the window.
};

/// From `every`, `speed` and `marks`.
FilmOptions read_film_options(const Settings& settings);

/// What a medium holds.
struct FilmLimits {
    std::uint64_t frames;
    std::uint64_t cells;  ///< Over all frames.
};

/// The film as the page and the GIF take it; `page/film.js` has the types.
/// Throws `InputError` for an arena too large to draw on rings, and as `replay` does.
Json record_film(TraceRequest request, const FilmOptions& options, const FilmLimits& limits);

/// Some megabytes.
inline constexpr FilmLimits page_limits{10'000, 2'000'000};

/// One HTML file that plays the film, and needs no other.
std::string ring_page(const Json& film);

}  // namespace ringmarch::detail
