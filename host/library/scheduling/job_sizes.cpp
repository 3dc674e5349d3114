// How many trials the scheduler hands out at once.

#include <algorithm>
#include <cmath>

#include "scheduling/scheduler.hpp"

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
