#include "scheduling/scheduler.hpp"

#include "statistics/tally.hpp"

namespace ringmarch::detail {
namespace {

/// Their results are added under one lock, which an interruption waits for.
constexpr std::size_t most_batch_points = 1024;

/// 0, 4, 2, 6, 1 and so on come first of eight, so that even a part of a first pass spans the sweep.
std::uint32_t with_bits_reversed(std::size_t index) {
    std::uint32_t reversed = 0;
    for (int bit = 0; bit < 32; ++bit) reversed |= static_cast<std::uint32_t>((index >> bit) & 1U) << (31 - bit);
    return reversed;
}

double foreseen_trials(const Record& record) {
    return std::max(0.0, likely_trials(record.point, record.tally, record.demand) - static_cast<double>(record.target));
}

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
// A GPU may well have all of a run in its first batches, so even those get this many.
constexpr double fewest_batch_rounds = 8;
// A GPU's streams need not finish together, since they take over each other's lanes.
constexpr double fewest_batch_rounds_at_the_end = 192;
// An interruption loses the trials that were run early, so they are at most this many for all workers.
constexpr double most_early_rounds = 32;

double rounds_at(double rounds_a_second, double sharers) {
    // Many workers report less often each, so that adding their tallies stays cheap.
    const double shortest = std::min(shortest_seconds * std::max(1.0, sharers / 16), longest_seconds);
    return std::max(std::clamp(efficient_rounds, rounds_a_second * shortest, rounds_a_second * longest_seconds),
                    std::min(slow_point_rounds, rounds_a_second * slow_point_seconds));
}

/// A job does not leave a short rest behind.
double with_short_rest(double size, double available) { return available < 1.5 * size ? available : size; }

}  // namespace

Scheduler::Scheduler(std::vector<Task> tasks, Listing listing) : listing_(listing) {
    progress_.points = tasks.size();
    progress_.open_ended = std::ranges::any_of(tasks, &Task::seeks_precision);
    std::map<std::tuple<int, int, Estimator>, std::size_t> families;
    for (Task& task : tasks) {
        const Record& record = *task.record;
        const std::tuple traits{record.point.n, record.point.k, record.demand.estimator};
        states_.push_back({std::move(task), families.try_emplace(traits, families.size()).first->second, {}});
    }
    open_in_family_.resize(families.size());
    for (std::size_t task = 0; task < states_.size(); ++task) {
        State& state = states_[task];
        const Record& record = *state.task.record;
        RangeSet trials = state.task.wanted.without(record.settled());
        if (listing_.trials) {
            trials.add(record.done);
        } else {
            state.covered = record.settled().size();
        }
        trials.empty() ? move_on(task) : open(task, trials, {});
    }
}

Scheduler::Turn Scheduler::turn_of(std::size_t task) const {
    if (listing_.point_by_point) return {0, 0, task};
    return {states_[task].covered, with_bits_reversed(task), task};
}

void Scheduler::open(std::size_t task, const RangeSet& trials, TrialRange early) {
    State& state = states_[task];
    state.unassigned = trials;
    state.unassigned.add(early);
    state.trials_left = static_cast<double>(trials.size());
    if (state.task.seeks_precision) state.trials_foreseen = foreseen_trials(*state.task.record);
    join_line(task);
    progress_.trials_left += state.trials_left;
    unassigned_trials_ += static_cast<double>(state.unassigned.size());
    stage_trials_ = unassigned_trials_ + running_trials_;
}

/// A GPU has too many lanes for the short way from one checkpoint to the next. So it goes on to the checkpoint at which
/// the point will probably stop. Those trials count only once the stopping rule asks for them.
TrialRange Scheduler::early_trials(const Record& record) const {
    const std::uint64_t most = most_early_trials();
    TrialRange early{record.target, record.target};
    if (most == 0) return early;
    const std::uint64_t likely_end = likely_last_checkpoint(record.point, record.tally, record.demand);
    while (early.end < likely_end && checkpoint_after(early.end, record.demand) - early.begin <= most)
        early.end = checkpoint_after(early.end, record.demand);
    return early;
}

void Scheduler::move_on(std::size_t task) {
    State& state = states_[task];
    Record& record = *state.task.record;
    state.trials_foreseen = 0;
    while (state.task.seeks_precision && judge_precision(record.point, record.tally, record.demand) == Verdict::go_on) {
        record.target = next_checkpoint(record.point, record.tally, record.demand);
        changed_.insert(&record);
        for (JobResult& result : std::exchange(state.early_results, {})) add_or_hold(std::move(result));
        if (record.missing().empty()) continue;
        open(task, record.missing(), early_trials(record));
        return;
    }
    state.early_results = {};
    ++progress_.points_done;
}

Job Scheduler::cut_job(std::size_t task, std::uint64_t most) {
    State& state = states_[task];
    const Record& record = *state.task.record;
    TrialRange range = state.unassigned.ranges().front();
    range.end = std::min(range.end, range.begin + most);
    if (state.task.seeks_precision) {
        range.end = std::min(
            range.end, is_early(state, range.begin) ? checkpoint_after(range.begin, record.demand) : record.target);
    }
    range = record.settled().uniform_front(record.done.uniform_front(range));
    leave_line(task);
    state.unassigned.remove(range);
    state.covered += range.size();
    join_line(task);
    ++state.running;
    unassigned_trials_ -= static_cast<double>(range.size());
    running_trials_ += static_cast<double>(range.size());
    return {next_serial_++, task, range, listing_.trials, record.demand.estimator, record.point.max_steps};
}

std::vector<std::size_t> Scheduler::batch_candidates() const {
    const std::size_t family = states_[std::get<2>(*open_.begin())].family;
    std::vector<std::size_t> tasks;
    // Point by point, none may be passed over.
    for (const auto& [covered, order, task] : listing_.point_by_point ? open_ : open_in_family_[family]) {
        if (tasks.size() == most_batch_points || states_[task].family != family) break;
        tasks.push_back(task);
    }
    return tasks;
}

std::vector<Job> Scheduler::assign_batch(std::uint64_t width, std::size_t workers) {
    const Crew crew{static_cast<double>(width), static_cast<double>(workers)};
    batch_lanes_ = crew.lanes * crew.workers;
    std::vector<Job> jobs;
    if (open_.empty()) return jobs;
    const std::vector<std::size_t> tasks = batch_candidates();
    BatchRoom room{1, most_at_once(crew, true)};
    for (const std::size_t task : tasks) {
        const BatchShare share = batch_share(states_[task], crew, static_cast<double>(tasks.size()), room);
        for (std::uint64_t left = share.trials; left > 0; left -= jobs.back().range.size())
            jobs.push_back(cut_job(task, left));
        room = {room.time - share.time, room.trials - static_cast<double>(share.trials)};
        if (room.is_used_up() || (listing_.point_by_point && !states_[task].unassigned.empty())) break;
    }
    return jobs;
}

void Scheduler::take_back(const Job& job) {
    State& state = states_[job.task];
    leave_line(job.task);
    state.unassigned.add(job.range);
    state.covered -= job.range.size();
    join_line(job.task);
    --state.running;
    batch_lanes_ = 0;  // Until a GPU that still works asks again.
    unassigned_trials_ += static_cast<double>(job.range.size());
    running_trials_ -= static_cast<double>(job.range.size());
}

void Scheduler::add_or_hold(JobResult result) {
    const TrialRange range = result.job.range;
    State& state = states_[result.job.task];
    if (is_early(state, range.begin)) {
        state.early_results.push_back(std::move(result));
        return;
    }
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
    progress_.trials_done += static_cast<double>(range.size());
}

void Scheduler::complete(JobResult result) {
    const Job job = result.job;
    State& state = states_[job.task];
    const auto trials = static_cast<double>(job.range.size());
    state.rounds_a_second = trials / static_cast<double>(result.width) / std::max(result.seconds, 1e-9);
    state.trial_seconds = result.seconds / trials;
    worker_seconds_ += result.seconds;
    running_trials_ -= trials;
    if (!is_early(state, job.range.begin)) {
        state.trials_left -= trials;
        progress_.trials_left -= trials;
    }
    add_or_hold(std::move(result));
    // Later checkpoints renew it; this one is far off in a long sweep.
    if (state.task.seeks_precision && state.task.record->target <= checkpoint_from(0))
        state.trials_foreseen = foreseen_trials(*state.task.record);
    if (--state.running == 0 && state.unassigned.empty()) move_on(job.task);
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

/// Only the other points hint at a point's cost before it has run, and they are trusted as they grow in number.
double Scheduler::first_rounds(Crew crew) const {
    const double budget = first_pass_seconds * crew.workers;
    if (worker_seconds_ == 0 || worker_seconds_ > budget) return 1;
    const double usual_round_seconds = crew.lanes * worker_seconds_ / progress_.trials_done;
    return std::min({budget / static_cast<double>(states_.size()) / usual_round_seconds,
                     static_cast<double>(next_serial_) / crew.workers, most_first_rounds});
}

double Scheduler::most_ahead(const State& state) const {
    if (open_.size() == 1 || listing_.point_by_point) return max_trials;
    return most_growth * static_cast<double>(state.covered);
}

double Scheduler::most_at_once(Crew crew, bool in_batches) const {
    // Near the end, ranges shrink so that the workers finish together.
    const double smallest =
        std::min(crew.lanes * (in_batches ? fewest_batch_rounds_at_the_end : fewest_rounds_at_the_end),
                 stage_trials_ / crew.workers);
    const double size = std::max(unassigned_trials_ / crew.workers, smallest);
    return listing_.trials ? std::min(size, std::max(double{most_listed_trials}, 4 * crew.lanes)) : size;
}

std::uint64_t Scheduler::job_size(const State& state, Crew crew) const {
    const double rate = state.rounds_a_second;
    const double rounds =
        rate == 0 ? first_rounds(crew) : std::min(rounds_at(rate, crew.workers), most_ahead(state) / crew.lanes);
    const auto in_range = static_cast<double>(state.unassigned.ranges().front().size());
    const double size =
        std::min(with_short_rest(crew.lanes * std::max(rounds, 1.0), in_range), most_at_once(crew, false));
    return static_cast<std::uint64_t>(std::clamp(std::ceil(size), 1.0, in_range));
}

Scheduler::BatchShare Scheduler::batch_share(const State& state, Crew crew, double candidates, BatchRoom room) const {
    double most = most_ahead(state);
    double filling = crew.lanes * std::max(rounds_at(state.rounds_a_second, crew.workers), fewest_batch_rounds);
    if (state.rounds_a_second == 0) {
        // The workers' first batches together give every point some trials.
        const double points = std::min(candidates, std::ceil(points_left() / crew.workers));
        most = std::max(1.0, filling / (listing_.point_by_point ? 1 : points));
        filling =
            std::clamp(most * points, filling, listing_.point_by_point ? filling : crew.lanes * most_first_rounds);
    }
    const auto available = static_cast<double>(state.unassigned.size());
    const double size = std::min({std::max(most, 1.0), filling * room.time, available});
    return {static_cast<std::uint64_t>(std::ceil(std::min(with_short_rest(size, available), room.trials))),
            size / filling};
}

std::uint64_t Scheduler::most_early_trials() const {
    // A listener must get no trial that the stopping rule might not ask for.
    return listing_.trials ? 0 : static_cast<std::uint64_t>(batch_lanes_ * most_early_rounds / points_left());
}

}  // namespace ringmarch::detail
