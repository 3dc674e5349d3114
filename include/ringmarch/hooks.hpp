#pragma once

/// Watching a run, and stopping it.

#include <atomic>

#include "ringmarch/outcome.hpp"
#include "ringmarch/results.hpp"

namespace ringmarch {

/// How far a run is. Trials are counted in doubles, since a sweep can pass 2^64 in all.
struct Progress {
    double trials_done = 0;  ///< In this run, so without those that were stored before.
    double trials_left = 0;
    std::size_t points_done = 0;
    std::size_t points = 0;
    double seconds = 0;
    bool open_ended = false;  ///< A precision may ask for more trials, so `trials_left` is a lower limit.
    /// An estimate of the share of the time that is past, from each point's speed and spread so far.
    /// Nothing before the first trials are done.
    std::optional<double> share_done{};
};

/// What is known once the input, the hardware and the store are checked.
struct Opening {
    std::string hardware;  ///< What was chosen and why, such as "cpu (avx2) on 8 threads".
    Progress progress;
    std::vector<Warning> warnings;  ///< Those that need no trial. The results repeat them.
};

/// One trial, as `Hooks::on_trial` gets it.
struct ListedTrial {
    std::size_t point = 0;    ///< An index of the experiment's points.
    std::uint64_t trial = 0;  ///< The index that `Trial` replays.
    TrialResult result;
    std::size_t number = 0;  ///< Of the point, as in `PointResult`.
};

/// How a caller watches a run and stops it. Each part may be left empty. The functions are called on the
/// caller's own thread; if one throws, the run stops, saves what was done, and passes the exception on.
struct Hooks {
    /// Once, before any trial runs or any result is saved.
    std::function<void(const Opening&)> on_opening{};
    /// Before the first trial, about ten times a second after it, and when all are done.
    std::function<void(const Progress&)> on_progress{};
    /// For each trial, ascending within a point. Stored trials are run again, so that the list is whole.
    std::function<void(const ListedTrial&)> on_trial{};
    /// Set it from any thread, hook or signal handler. The run then saves and returns what was done.
    const std::atomic<bool>* cancel = nullptr;
    /// Starts the points one after another, for a listener that cannot sort. Otherwise they advance together, so that
    /// a run that is cut short has some trials of each.
    bool point_by_point = false;
    /// As soon as a GPU fails or a histogram grows large. The results repeat it.
    std::function<void(const Warning&)> on_warning{};
};

}  // namespace ringmarch
