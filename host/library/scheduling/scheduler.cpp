#include "scheduling/scheduler.hpp"

#include <algorithm>
#include <cmath>

#include "statistics/binning.hpp"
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
// No point runs further ahead of the others than this many times its trials so far. Each step of such growth
// costs a range's idle lanes.
constexpr double most_growth = 15;
// A first pass over the points may take this long, which spares a quick sweep a second range for each.
constexpr double first_pass_seconds = 2;
constexpr double most_first_rounds = 32;

/// 0, 4, 2, 6, 1 and so on come first of eight, so that even a part of a first pass spans the sweep.
std::uint32_t with_bits_reversed(std::size_t index) {
    std::uint32_t reversed = 0;
    for (int bit = 0; bit < 32; ++bit) reversed |= static_cast<std::uint32_t>((index >> bit) & 1U) << (31 - bit);
    return reversed;
}

double foreseen_trials(const Record& record) {
    return std::max(0.0, likely_trials(record.point, record.tally, record.demand) - static_cast<double>(record.target));
}

}  // namespace

Scheduler::Scheduler(std::vector<Task> tasks, Listing listing) : listing_(listing) {
    progress_.points = tasks.size();
    progress_.open_ended = std::ranges::any_of(tasks, &Task::seeks_precision);
    for (Task& task : tasks) states_.push_back({std::move(task), {}});
    for (std::size_t task = 0; task < states_.size(); ++task) {
        State& state = states_[task];
        const Record& record = *state.task.record;
        RangeSet trials = state.task.wanted.without(record.settled());
        if (listing_.trials) {
            trials.add(record.done);
        } else {
            state.covered = record.settled().size();
        }
        open(task, trials);
        if (trials.empty()) move_on(task);
    }
}

Scheduler::Turn Scheduler::turn_of(std::size_t task) const {
    if (listing_.point_by_point) return {0, 0, task};
    return {states_[task].covered, with_bits_reversed(task), task};
}

void Scheduler::open(std::size_t task, const RangeSet& trials) {
    if (trials.empty()) return;
    State& state = states_[task];
    state.unassigned = trials;
    state.trials_left = static_cast<double>(trials.size());
    if (state.task.seeks_precision) state.trials_foreseen = foreseen_trials(*state.task.record);
    open_.insert(turn_of(task));
    unassigned_trials_ += state.trials_left;
    progress_.trials_left += state.trials_left;
    stage_trials_ = progress_.trials_left;
}

void Scheduler::move_on(std::size_t task) {
    const Task& own = states_[task].task;
    Record& record = *own.record;
    states_[task].trials_foreseen = 0;
    if (!own.seeks_precision || judge_precision(record.point, record.tally, record.demand) != Verdict::go_on) {
        ++progress_.points_done;
        return;
    }
    record.target = next_checkpoint(record.point, record.tally, record.demand);
    changed_.insert(&record);
    open(task, record.missing());
}

/// Only the other points hint at a point's cost before it has run, and they are trusted as they grow in number.
double Scheduler::first_rounds(double lanes, double sharers) const {
    const double budget = first_pass_seconds * sharers;
    if (worker_seconds_ == 0 || worker_seconds_ > budget) return 1;
    const double usual_round_seconds = lanes * worker_seconds_ / progress_.trials_done;
    return std::min({budget / static_cast<double>(states_.size()) / usual_round_seconds,
                     static_cast<double>(next_serial_) / sharers, most_first_rounds});
}

double Scheduler::job_rounds(const State& state, double lanes, double sharers) const {
    const double rate = state.rounds_a_second;
    if (rate == 0) return first_rounds(lanes, sharers);
    // Many workers report less often each, so that adding their tallies stays cheap.
    const double shortest = std::min(shortest_seconds * std::max(1.0, sharers / 16), longest_seconds);
    const double rounds = std::max(std::clamp(efficient_rounds, rate * shortest, rate * longest_seconds),
                                   std::min(slow_point_rounds, rate * slow_point_seconds));
    if (open_.size() == 1 || listing_.point_by_point) return rounds;
    return std::min(rounds, most_growth * static_cast<double>(state.covered) / lanes);
}

std::uint64_t Scheduler::job_size(const State& state, std::uint64_t width, std::size_t workers) const {
    const auto lanes = static_cast<double>(width);
    const auto sharers = static_cast<double>(workers);
    double size = lanes * std::max(job_rounds(state, lanes, sharers), 1.0);
    const auto in_range = static_cast<double>(state.unassigned.ranges().front().size());
    if (in_range < 1.5 * size) size = in_range;

    // Near the end, ranges shrink so that the workers finish together.
    const double smallest = std::min(lanes * fewest_rounds_at_the_end, stage_trials_ / sharers);
    size = std::min(size, std::max(unassigned_trials_ / sharers, smallest));
    if (listing_.trials) size = std::min(size, std::max(double{most_listed_trials}, 4 * lanes));
    return static_cast<std::uint64_t>(std::clamp(std::ceil(size), 1.0, in_range));
}

std::optional<Job> Scheduler::assign(std::uint64_t width, std::size_t workers) {
    if (open_.empty()) return std::nullopt;
    const std::size_t task = std::get<2>(*open_.begin());
    State& state = states_[task];
    const std::uint64_t begin = state.unassigned.ranges().front().begin;
    const Record& record = *state.task.record;
    const TrialRange range =
        record.settled().uniform_front(record.done.uniform_front({begin, begin + job_size(state, width, workers)}));
    state.unassigned.remove(range);
    unassigned_trials_ -= static_cast<double>(range.size());
    ++state.running;
    open_.erase(open_.begin());
    state.covered += range.size();
    if (!state.unassigned.empty()) open_.insert(turn_of(task));
    return Job{next_serial_++, task, range, listing_.trials};
}

void Scheduler::complete(const JobResult& result) {
    const TrialRange range = result.job.range;
    State& state = states_[result.job.task];
    Record& record = *state.task.record;
    if (!record.settled().contains(range.begin)) {
        if (record.done.contains(range.begin)) {
            record.tally.controls += result.tally.controls;
        } else {
            record.tally += result.tally;
            record.done.add(range);
        }
        if (record.is_controlled()) record.counted.add(range);
        changed_.insert(&record);
    }
    has_many_bins_ = has_many_bins_ || detail::has_many_bins(record.tally);
    const auto trials = static_cast<double>(range.size());
    state.rounds_a_second = std::max(1.0, trials / static_cast<double>(result.width)) / std::max(result.seconds, 1e-6);
    state.trial_seconds = result.seconds / trials;
    state.trials_left -= trials;
    worker_seconds_ += result.seconds;
    // Later checkpoints renew it; this one is far off in a long sweep.
    if (state.task.seeks_precision && record.target <= checkpoint_from(0))
        state.trials_foreseen = foreseen_trials(record);
    progress_.trials_done += trials;
    progress_.trials_left -= trials;
    if (--state.running == 0 && state.unassigned.empty()) move_on(result.job.task);
}

Progress Scheduler::progress() const {
    Progress progress = progress_;
    if (worker_seconds_ == 0) return progress;
    const double usual = worker_seconds_ / progress_.trials_done;
    double seconds_left = 0;
    for (const State& state : states_)
        seconds_left +=
            (state.trials_left + state.trials_foreseen) * (state.trial_seconds > 0 ? state.trial_seconds : usual);
    progress.share_done = worker_seconds_ / (worker_seconds_ + seconds_left);
    return progress;
}

}  // namespace ringmarch::detail
