#include "statistics/pilot.hpp"

#include <algorithm>
#include <utility>

#include "model/traps.hpp"
#include "model/work.hpp"
#include "statistics/plain.hpp"
#include "statistics/unfinished.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t first_limit = 10'000;
// In the units of `work_of_step`, of which one core does some 5e8 a second.
constexpr double most_pilot_work = 1e9;
constexpr double most_trial_work = 2e9;
/// What a step costs beside its words.
constexpr double words_of_overhead = 2;

}  // namespace

Pilot::Pilot(Point point)
    : point_(std::move(point)),
      least_limit_(step_limit(point_)),
      step_work_(work_of_step(point_) * (1 + words_of_overhead / words_of_arena(point_))) {
    point_.max_steps = first_limit;
    Tally unstarted;
    const bool could_raise = can_afford(unstarted, 10 * least_limit_);
    unstarted.censored = trials.size();
    if (!could_raise || !can_afford(unstarted, first_limit)) conclude(least_limit_);
}

void Pilot::take(const Tally& tally) {
    std::uint64_t& limit = point_.max_steps;
    if (unfinished_of(point_, tally).are_cut_short) {
        // Without hope of a mean, a higher limit would only make the run slow.
        if (!can_afford(tally, 10 * limit)) return conclude(least_limit_);
        limit *= 10;
        return;
    }
    const bool any_finished = tally.finished > 0;
    const double longest = std::max(any_finished ? static_cast<double>(tally.histogram.back().steps) : 0,
                                    longest_wait(point_, any_finished ? mean_of(tally) : 0).steps);
    while (static_cast<double>(limit) < limit_margin * longest && can_afford(tally, 10 * limit)) limit *= 10;
    conclude(limit);
}

bool Pilot::can_afford(const Tally& tally, std::uint64_t limit) const {
    const StepCount steps = tally.steps + StepCount{tally.censored} * limit;
    return limit <= max_step_limit && static_cast<double>(steps) * step_work_ <= most_pilot_work &&
           static_cast<double>(limit) * step_work_ <= most_trial_work;
}

void Pilot::conclude(std::uint64_t limit) {
    point_.max_steps = std::max(limit, least_limit_);
    is_done_ = true;
}

}  // namespace ringmarch::detail
