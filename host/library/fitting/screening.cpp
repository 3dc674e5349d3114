#include "fitting/screening.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "fitting/breaks.hpp"
#include "fitting/pools.hpp"
#include "model/traps.hpp"
#include "statistics/allowance.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::string_view censored_reason = "some trials were censored and so it has no mean";

/// Empty if there is none.
std::string fault_of(const PointResult& result, const Parameter& x) {
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = result;
    if (x.at(point) == INFINITY) return fmt::format("an unlimited {} has no place on the curve", x.symbol());
    if (tally.trials() > 0 && !summary.mean && !summary.ci_low) return "most trials did not finish";
    if (std::string reason = why_apart(point, x); !reason.empty()) return reason;
    if (tally.trials() > 0 && !summary.mean) return std::string(censored_reason);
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

/// Two locusts close their gap by two cells a step, so each further cell of a short sight has an effect of its own.
void note_skipped_sights(const Samples& samples, std::vector<std::string>& faults) {
    constexpr double longest_rough_sight = 6;
    bool skips = false;
    for (std::size_t index = samples.size(); index-- > 1;) {
        const double sight = samples[index - 1].x;
        skips = skips || (sight <= longest_rough_sight && samples[index].x > sight + 1 && samples[index].x < INFINITY);
        if (skips) faults[index - 1] = "the mean jumps between short sights and the sweep skips some";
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

/// Where trials were censored at other points, one whose limit is as close was kept just for meeting no long trial.
void note_near_limits(const Samples& samples, std::vector<std::string>& faults) {
    constexpr double safe_means = 30;
    for (std::size_t index = 0; index < samples.size(); ++index) {
        if (static_cast<double>(step_limit(samples[index].result->point)) < safe_means * samples[index].pool_mean)
            faults[index] = "its step limit is so low that only luck kept its trials from being censored";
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
    const double wait = std::max(longest_wait(point, mean).steps, 0.0) / mean;
    return wait * wait / (least_extra_share * spread);
}

bool was_censored(const LeftOutPoint& point) { return point.reason == censored_reason; }

std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x) {
    std::vector<LeftOutPoint> left_out;
    std::vector<std::string> faults;
    faults.reserve(samples.size());
    for (const Sample& sample : samples) faults.push_back(fault_of(*sample.result, x));
    note_superseded(samples, faults);
    if (x.in_point == &Point::sight) note_skipped_sights(samples, faults);
    take_out(samples, std::move(faults), left_out);

    const bool has_censored = std::ranges::any_of(left_out, was_censored);
    // The pools change as points go, and each that stays needs a spread.
    for (std::size_t before = 0; before != samples.size();) {
        before = samples.size();
        faults.assign(samples.size(), "");
        for (const std::vector<Pool>& pools : pool_spreads(samples, x)) note_near_traps(pools, samples, faults);
        if (has_censored) note_near_limits(samples, faults);
        take_out(samples, std::move(faults), left_out);
    }
    return left_out;
}

}  // namespace ringmarch::detail
