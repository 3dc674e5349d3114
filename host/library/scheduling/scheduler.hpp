#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "ringmarch/hooks.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// Trials to add to a record.
struct Task {
    Record* record = nullptr;
    RangeSet wanted;
    bool seeks_precision = false;  ///< Once `wanted` is done, the stopping rule may ask for more.
};

struct Job {
    std::uint64_t serial = 0;  ///< Counts the jobs in the order that they were handed out.
    std::size_t task = 0;
    TrialRange range;
    bool lists_trials = false;
};

struct JobResult {
    Job job;
    Tally tally;
    std::uint64_t width = 1;  ///< Of the engine that ran it.
    double seconds = 0;
    std::vector<TrialResult> trials;  ///< Only if the job lists them.
};

/// Bounds the memory of a job's list, and of the lists that wait for their listener.
inline constexpr std::size_t most_listed_trials = 1 << 18;

/// What a listener for single trials needs.
struct Listing {
    bool trials = false;          ///< Jobs stay short, and the trials that a record already holds are run again.
    bool point_by_point = false;  ///< Tasks start in their order, instead of advancing together.
};

/// Decides who does which range, and adds the results to the records. It is not thread-safe.
/// Its timing only shapes the ranges: which trials end up in a record does not depend on it.
class Scheduler {
  public:
    Scheduler(std::vector<Task> tasks, Listing listing);

    /// A range for one of `workers` engines, which runs `width` trials side by side. Nothing if none is open now.
    std::optional<Job> assign(std::uint64_t width, std::size_t workers);
    void complete(const JobResult& result);

    [[nodiscard]] bool finished() const { return progress_.points_done == progress_.points; }
    [[nodiscard]] Progress progress() const;
    [[nodiscard]] bool has_many_bins() const { return has_many_bins_; }

    /// The records that changed since the last call.
    std::set<const Record*> take_changed() { return std::exchange(changed_, {}); }

  private:
    struct State {
        Task task;
        RangeSet unassigned;
        int running = 0;
        double rounds_a_second = 0;  ///< Trials a second over the engine's width; 0 until measured.
        std::uint64_t covered = 0;   ///< Trials that need no job any more.
        double trial_seconds = 0;    ///< Of one worker, in the last job.
        double trials_left = 0;
        double trials_foreseen = 0;  ///< Past the target, as far as a precision seems to need them.
    };

    /// The open task with the lowest goes next. Its last part is the task.
    using Turn = std::tuple<std::uint64_t, std::uint32_t, std::size_t>;

    [[nodiscard]] Turn turn_of(std::size_t task) const;
    void open(std::size_t task, const RangeSet& trials);
    void move_on(std::size_t task);
    [[nodiscard]] double first_rounds(double lanes, double sharers) const;
    [[nodiscard]] double job_rounds(const State& state, double lanes, double sharers) const;
    [[nodiscard]] std::uint64_t job_size(const State& state, std::uint64_t width, std::size_t workers) const;

    Listing listing_;
    std::vector<State> states_;
    std::set<Turn> open_;
    std::set<const Record*> changed_;
    Progress progress_;
    double worker_seconds_ = 0;
    double unassigned_trials_ = 0;
    double stage_trials_ = 0;  ///< The trials that were left when work was last added.
    std::uint64_t next_serial_ = 0;
    bool has_many_bins_ = false;
};

}  // namespace ringmarch::detail
