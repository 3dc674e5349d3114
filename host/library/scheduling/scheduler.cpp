#include "scheduling/scheduler.hpp"

#include <algorithm>
#include <cmath>

#include "ringmarch/rules/shape.hpp"
#include "statistics/stopping_rule.hpp"

namespace ringmarch::detail {
namespace {

// A round is one trial for each of an engine's lanes. The last trials of a range leave lanes idle for
// about three rounds, so ranges should be long; an interruption loses them, so not too long.
constexpr double efficient_rounds = 256;
constexpr double fewest_rounds_at_the_end = 32;
constexpr double shortest_seconds = 0.2;
constexpr double longest_seconds = 4;
// Where a round is slow, the idle lanes would cost more than the longer wait for a save.
constexpr double slow_point_rounds = 96;
constexpr double slow_point_seconds = 30;
constexpr double most_listed_trials = 1 << 18;

/// The step limit is the only hint at a point's cost before it has run.
double first_rounds(const Point& point, double lanes) {
    constexpr double budget = 1e11;
    constexpr double most_trials = 1 << 18;
    const double cost = shape_of(point.n, point.k).words * static_cast<double>(step_limit(point));
    return std::clamp(std::min(budget / cost, most_trials / lanes), 1.0, efficient_rounds);
}

}  // namespace

Scheduler::Scheduler(std::vector<Task> tasks, bool lists_trials) : lists_trials_(lists_trials) {
    progress_.points = tasks.size();
    progress_.open_ended = std::ranges::any_of(tasks, &Task::seeks_precision);
    for (Task& task : tasks) states_.push_back({std::move(task), {}});
    for (std::size_t task = 0; task < states_.size(); ++task) {
        const Task& own = states_[task].task;
        RangeSet trials = own.wanted.without(own.record->done);
        if (lists_trials_) trials.add(own.record->done);
        open(task, trials);
        if (trials.empty()) move_on(task);
    }
}

void Scheduler::open(std::size_t task, const RangeSet& trials) {
    if (trials.empty()) return;
    states_[task].unassigned = trials;
    open_.insert(task);
    unassigned_trials_ += static_cast<double>(trials.size());
    progress_.trials_left += static_cast<double>(trials.size());
    stage_trials_ = progress_.trials_left;
}

void Scheduler::move_on(std::size_t task) {
    const Task& own = states_[task].task;
    Record& record = *own.record;
    if (!own.seeks_precision || judge_precision(record.tally, record.demand) != Verdict::go_on) {
        ++progress_.points_done;
        return;
    }
    record.target = next_checkpoint(record.tally, record.demand);
    changed_.insert(&record);
    open(task, record.missing());
}

std::uint64_t Scheduler::job_size(const State& state, std::uint64_t width, std::size_t workers) const {
    const auto lanes = static_cast<double>(width);
    const auto sharers = static_cast<double>(workers);
    double rounds = first_rounds(state.task.record->point, lanes);
    if (state.rounds_a_second > 0) {
        // Many workers report less often each, so that adding their tallies stays cheap.
        const double shortest = std::min(shortest_seconds * std::max(1.0, sharers / 16), longest_seconds);
        const double rate = state.rounds_a_second;
        rounds = std::max(std::clamp(efficient_rounds, rate * shortest, rate * longest_seconds),
                          std::min(slow_point_rounds, rate * slow_point_seconds));
    }
    double size = lanes * std::max(rounds, 1.0);
    const auto in_range = static_cast<double>(state.unassigned.ranges().front().size());
    if (in_range < 1.5 * size) size = in_range;

    // Near the end, ranges shrink so that the workers finish together.
    const double smallest = std::min(lanes * fewest_rounds_at_the_end, stage_trials_ / sharers);
    size = std::min(size, std::max(unassigned_trials_ / sharers, smallest));
    if (lists_trials_) size = std::min(size, std::max(most_listed_trials, 4 * lanes));
    return static_cast<std::uint64_t>(std::clamp(std::ceil(size), 1.0, in_range));
}

std::optional<Job> Scheduler::assign(std::uint64_t width, std::size_t workers) {
    if (open_.empty()) return std::nullopt;
    const std::size_t task = *open_.begin();
    State& state = states_[task];
    const std::uint64_t begin = state.unassigned.ranges().front().begin;
    const TrialRange range = state.task.record->done.uniform_front({begin, begin + job_size(state, width, workers)});
    state.unassigned.remove(range);
    unassigned_trials_ -= static_cast<double>(range.size());
    ++state.running;
    if (state.unassigned.empty()) open_.erase(task);
    return Job{next_serial_++, task, range, lists_trials_};
}

void Scheduler::complete(const JobResult& result) {
    const TrialRange range = result.job.range;
    State& state = states_[result.job.task];
    Record& record = *state.task.record;
    if (!record.done.contains(range.begin)) {
        record.tally += result.tally;
        record.done.add(range);
        changed_.insert(&record);
    }
    const auto trials = static_cast<double>(range.size());
    state.rounds_a_second = std::max(1.0, trials / static_cast<double>(result.width)) / std::max(result.seconds, 1e-6);
    progress_.trials_done += trials;
    progress_.trials_left -= trials;
    if (--state.running == 0 && state.unassigned.empty()) move_on(result.job.task);
}

}  // namespace ringmarch::detail
