#pragma once

#include <tuple>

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
    // These two can depend on the store, which other ranks do not see.
    Estimator estimator = Estimator::plain;
    std::uint64_t max_steps = 0;
};

struct JobResult {
    Job job;
    Tally tally;
    std::uint64_t width = 1;          ///< The lanes that had work, in the engine that ran it.
    double seconds = 0;               ///< In a batch, its part of the time.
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
    std::optional<Job> assign(std::uint64_t width, std::size_t workers) {
        if (open_.empty()) return std::nullopt;
        const std::size_t task = std::get<2>(*open_.begin());
        return cut_job(task, job_size(states_[task], {static_cast<double>(width), static_cast<double>(workers)}));
    }

    /// The same for an engine that runs many points at once: ranges of points with one shape and estimator.
    std::vector<Job> assign_batch(std::uint64_t width, std::size_t workers);
    void complete(JobResult result);
    /// For a job that will not be completed. Its trials go into new ones.
    void take_back(const Job& job);

    [[nodiscard]] bool finished() const { return progress_.points_done == progress_.points; }
    [[nodiscard]] Progress progress() const;
    [[nodiscard]] bool has_many_bins() const { return has_many_bins_; }

    /// The records that changed since the last call.
    std::set<const Record*> take_changed() { return std::exchange(changed_, {}); }

  private:
    struct State {
        Task task;
        std::size_t family = 0;  ///< Tasks of one family may share a batch.
        RangeSet unassigned;
        int running = 0;
        double rounds_a_second = 0;  ///< Trials a second over the engine's width; 0 until measured.
        std::uint64_t covered = 0;   ///< Trials that need no job any more.
        double trial_seconds = 0;    ///< Of one worker, in the last job.
        double trials_left = 0;
        double trials_foreseen = 0;              ///< Past the target, as far as a precision seems to need them.
        std::vector<JobResult> early_results{};  ///< Of trials past the target.
    };

    /// The open task with the lowest goes next. Its last part is the task.
    using Turn = std::tuple<std::uint64_t, std::uint32_t, std::size_t>;

    /// The workers, and the lanes of the one that asks.
    struct Crew {
        double lanes;
        double workers;
    };

    /// What is left of a batch: a share of the time that it should take, and trials.
    struct BatchRoom {
        double time;
        double trials;

        [[nodiscard]] bool is_used_up() const { return time < 1e-9 || trials <= 0; }
    };

    /// What one task gets of that.
    struct BatchShare {
        std::uint64_t trials;
        double time;
    };

    [[nodiscard]] Turn turn_of(std::size_t task) const;

    void leave_line(std::size_t task) {
        open_.erase(turn_of(task));
        open_in_family_[states_[task].family].erase(turn_of(task));
    }

    void join_line(std::size_t task) {
        if (states_[task].unassigned.empty()) return;
        open_.insert(turn_of(task));
        open_in_family_[states_[task].family].insert(turn_of(task));
    }

    void open(std::size_t task, const RangeSet& trials, TrialRange early);
    void move_on(std::size_t task);
    [[nodiscard]] TrialRange early_trials(const Record& record) const;

    [[nodiscard]] static bool is_early(const State& state, std::uint64_t trial) {
        return state.task.seeks_precision && trial >= state.task.record->target;
    }

    Job cut_job(std::size_t task, std::uint64_t most);
    [[nodiscard]] std::vector<std::size_t> batch_candidates() const;
    void add_or_hold(JobResult result);
    [[nodiscard]] double points_left() const { return static_cast<double>(progress_.points - progress_.points_done); }

    // In job_sizes.cpp.
    [[nodiscard]] double first_rounds(Crew crew) const;
    [[nodiscard]] double most_ahead(const State& state) const;
    [[nodiscard]] double most_at_once(Crew crew, bool in_batches) const;
    [[nodiscard]] std::uint64_t job_size(const State& state, Crew crew) const;
    [[nodiscard]] BatchShare batch_share(const State& state, Crew crew, double candidates, BatchRoom room) const;
    [[nodiscard]] std::uint64_t most_early_trials() const;

    Listing listing_;
    std::vector<State> states_;
    std::set<Turn> open_;
    std::vector<std::set<Turn>> open_in_family_;
    std::set<const Record*> changed_;
    Progress progress_;
    double worker_seconds_ = 0;
    double unassigned_trials_ = 0;
    double running_trials_ = 0;
    double batch_lanes_ = 0;   ///< Of all workers, going by the last that asked for a batch.
    double stage_trials_ = 0;  ///< The trials that were left when work was last added.
    std::uint64_t next_serial_ = 0;
    bool has_many_bins_ = false;
};

}  // namespace ringmarch::detail
