#include "fitting/screening.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "fitting/pools.hpp"
#include "model/traits.hpp"
#include "statistics/allowance.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::string_view censored_reason = "some trials were censored and so its mean is too low";

/// Beside such a value, the same states are traps that take ever longer, so the curve does not end at its mean.
bool locks_at_this_value(const Point& point, const Parameter& x) {
    if (point.until == Goal::local || point.reversal > 0) return false;
    if (x.in_point == &Point::reversal) return can_end_never(point) || (point.k > 1 && point.p == 1 && point.r == 0);
    if (point.k == 1) return false;
    if (x.in_point == &Point::p) return point.p == 0 || (point.p == 1 && point.r == 0);
    return x.in_point == &Point::r && point.r == 0 && point.p > 0 && can_lock_if_steady(point);
}

/// Empty if there is none.
std::string fault_of(const PointResult& result, const Parameter& x) {
    const auto& [point, tally, summary, seeds, missing, number] = result;
    if (x.at(point) == INFINITY) return fmt::format("an unlimited {} has no place on the curve", x.symbol());
    if (tally.trials() > 0 && tally.censored == 0 && is_mostly_unfinished(tally)) return "most trials did not finish";
    if (locks_at_this_value(point, x))
        return fmt::format("trials can lock for good at this {} and so its mean is not on the curve", x.symbol());
    if (tally.censored > 0) return std::string(censored_reason);
    if (tally.finished < 2) return "it has fewer than two finished trials";
    if (summary.ci_low == summary.ci_high) return "its mean is exact and has no error to weigh it by";
    return "";
}

/// The same point may have been run again with a higher step limit, to be rid of censored trials.
void note_superseded(const Samples& samples, std::vector<std::string>& faults) {
    for (std::size_t first = 0, end = 0; first < samples.size(); first = end) {
        while (end < samples.size() && samples[end].x == samples[first].x) ++end;
        for (std::size_t index = first; index < end; ++index) {
            const Sample& own = samples[index];
            const auto supersedes = [&](const Sample& other) {
                return other.store == own.store && other.result->point.max_steps > own.result->point.max_steps;
            };
            if (std::ranges::any_of(std::span(samples).subspan(first, end - first), supersedes))
                faults[index] = "the store has it again with a higher step limit";
        }
    }
}

/// By the spread beside the point: its own would keep it just when it has met a long trial.
void note_near_traps(const std::vector<Pool>& pools, const Samples& samples, std::vector<std::string>& faults) {
    const auto spread_of = [&](std::size_t pool) {
        return pool < pools.size() && pools[pool].front()->spread > 0 ? pools[pool].front()->spread : NAN;
    };
    for (std::size_t pool = 0; pool < pools.size(); ++pool) {
        const double beside = std::fmin(spread_of(pool - 1), spread_of(pool + 1));
        for (const Sample* sample : pools[pool]) {
            std::string& fault = faults[sample - samples.data()];
            if (sample->spread == 0) {
                fault = "its trials show no spread to weigh it by";
            } else if (sample->finished() < trials_to_show_traps(sample->result->point, sample->pool_mean,
                                                                 std::isnan(beside) ? sample->spread : beside)) {
                fault = "it is so near a trap that its trials are too few to show it";
            }
        }
    }
}

void take_out(Samples& samples, std::vector<std::string> faults, std::vector<LeftOutPoint>& left_out) {
    Samples kept;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const Sample& sample = samples[index];
        if (faults[index].empty()) {
            kept.push_back(sample);
        } else {
            left_out.push_back({sample.store, sample.result->number, sample.x, std::move(faults[index])});
        }
    }
    samples = std::move(kept);
}

}  // namespace

// Where the allowance of one trapped trial would be worth adding to the point's interval.
double trials_to_show_traps(const Point& point, double mean, double spread) {
    const double wait = std::max(longest_wait(point, mean), 0.0) / mean;
    return wait * wait / (least_extra_share * spread);
}

bool was_censored(const LeftOutPoint& point) { return point.reason == censored_reason; }

std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x) {
    std::vector<LeftOutPoint> left_out;
    std::vector<std::string> faults;
    faults.reserve(samples.size());
    for (const Sample& sample : samples) faults.push_back(fault_of(*sample.result, x));
    note_superseded(samples, faults);
    take_out(samples, std::move(faults), left_out);

    // The pools change as points go, and each that stays needs a spread.
    for (std::size_t before = 0; before != samples.size();) {
        before = samples.size();
        faults.assign(samples.size(), "");
        for (const std::vector<Pool>& pools : pool_spreads(samples, x)) note_near_traps(pools, samples, faults);
        take_out(samples, std::move(faults), left_out);
    }
    std::ranges::stable_sort(left_out, {}, &LeftOutPoint::x);
    return left_out;
}

}  // namespace ringmarch::detail
