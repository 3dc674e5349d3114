#include "fitting/curves.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {
namespace {

std::partial_ordering side_of_half_filling(const Point& point) {
    return 2 * fixed_locusts(point).value_or(0) <=> point.n * point.k;
}

std::partial_ordering side_of_fair_conflicts(const Point& point) { return point.clockwise_wins <=> 0.5; }

/// Below it a steady march flows freely, and above it jams. Global consensus feels that sharply.
bool meets_half_filling(const Samples& samples) {
    const Point& last = samples.back().result->point;
    return last.until != Goal::local && last.k > 1 && traits_of(last).steady_march &&
           side_of_half_filling(samples.front().result->point) != side_of_half_filling(last);
}

/// A fair walk of m locusts takes m² / 4 conflicts, and a biased one far fewer. The peak is about 1 / m wide.
bool skips_fair_conflicts(const Samples& samples) {
    const double locusts = locusts_to_agree(samples.front().result->point);
    const auto skips = [&](const Sample& below, const Sample& above) {
        return below.x <= 0.5 && above.x >= 0.5 && (above.x - below.x) * locusts > 1;
    };
    return std::ranges::adjacent_find(samples, skips) != samples.end();
}

/// Whether the point's mean is apart from those at any x beside it, and why; or else nothing.
std::string why_apart(const Point& point, const Parameter& x) {
    if (point.until == Goal::local) return "";
    if (x.in_point == &Point::r && point.r == 0 && traits_of(point).erratic_switches)
        return "without stalls the locusts keep their distances and so its mean is not on the curve";
    // Beside such a value, the same states are traps that take ever longer.
    const bool locks = x.in_point == &Point::reversal
                           ? can_end_never(point) || can_get_stuck(point)
                           : point.k > 1 && x.in_point == &Point::p && (point.p == 0 || (point.p == 1 && point.r == 0));
    const bool jams = x.in_point == &Point::backing && point.backing == 1 && can_get_stuck(point);
    if (point.reversal > 0 || !(locks || jams)) return "";
    return fmt::format("trials can lock for good at this {} and so its mean is not on the curve", x.symbol());
}

/// A hundredth of the sweep, within which the law of T hardly changes.
constexpr double pool_width = 0.02;
/// A pool grows wider until it has these, which give a spread to about a sixth.
constexpr double fewest_pooled_trials = 300;

std::vector<Pool> pools_of(Samples& samples, Estimator estimator, const Coordinate& coordinate) {
    std::vector<Pool> pools;
    double trials = 0;
    double end = 0;
    for (Sample& sample : samples) {
        if (sample.result->summary.estimator != estimator) continue;
        const double u = coordinate.u_of(sample.x);
        if (pools.empty() || (u > end && trials >= fewest_pooled_trials)) {
            pools.emplace_back();
            trials = 0;
            end = u + pool_width;
        }
        pools.back().push_back(&sample);
        trials += sample.finished();
    }
    if (pools.size() > 1 && trials < fewest_pooled_trials) {
        Pool& before = pools[pools.size() - 2];
        before.insert(before.end(), pools.back().begin(), pools.back().end());
        pools.pop_back();
    }
    return pools;
}

void share_spread(const Pool& pool) {
    double trials = 0;
    double times = 0;
    double variances = 0;
    double squares = 0;
    for (const Sample* sample : pool) {
        const double mean = sample->result->summary.mean.value_or(0);
        const double squared_se = std::pow(sample->result->summary.se.value_or(0), 2);
        trials += sample->finished();
        times += sample->finished() * mean;
        variances += sample->finished() * sample->finished() * squared_se;
        squares += sample->finished() * (mean * mean - squared_se);  // Unbiased, as the mean's square is not.
    }
    for (Sample* sample : pool) {
        sample->mean = sample->result->summary.mean.value_or(0);
        sample->pool_mean = times / trials;
        sample->spread = squares > 0 && times > 0 ? variances / squares : 0;
    }
}

/// Scales the means so that their average is the controlled mean of all the pool's trials together.
void share_slopes(const Pool& pool) {
    ControlSums sums;
    std::vector<double> means;
    for (const Sample* sample : pool) {
        const auto& [point, tally, summary, seeds, missing, number, table_rows] = *sample->result;
        sums += tally.controls;
        const std::vector<double> own = column_means(point);
        means.resize(own.size());
        const double share = static_cast<double>(tally.trials()) / static_cast<double>(sums.trials());
        for (std::size_t column = 0; column < own.size(); ++column)
            means[column] += share * (own[column] - means[column]);
    }
    const double pooled = regress(sums, means).mean;
    for (Sample* sample : pool) sample->mean *= pooled / sample->pool_mean;
}

/// Sets each sample's `spread` and `pool_mean`. By its own spread, a point that met a long trial would count for less.
/// Returns the pools of each estimator, ascending.
std::vector<std::vector<Pool>> pool_spreads(Samples& samples, const Parameter& x) {
    if (samples.empty()) return {};
    const Coordinate coordinate(x, samples.front().x, samples.back().x);
    std::vector<std::vector<Pool>> by_estimator;
    for (const Estimator estimator : {Estimator::plain, Estimator::controlled}) {
        for (const Pool& pool : by_estimator.emplace_back(pools_of(samples, estimator, coordinate))) share_spread(pool);
    }
    return by_estimator;
}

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

std::optional<Break> break_among(const Samples& samples, const Parameter& x) {
    if (samples.empty()) return std::nullopt;
    if (meets_half_filling(samples)) return Break{half_filling_name, side_of_half_filling};
    if (x.in_point == &Point::clockwise_wins && skips_fair_conflicts(samples))
        return Break{"fair conflicts", side_of_fair_conflicts};
    return std::nullopt;
}

// Two locusts that approach each other close their gap by two cells a step. So on an even ring it stays odd or even
// from lap to lap, unless stalls mix it up within one.
bool are_parities_apart(const Samples& samples) {
    constexpr int shortest_plain_ring = 20;
    if (samples.empty()) return false;
    const Point& shortest = samples.front().result->point;
    const bool keeps_gaps = shortest.r * shortest.n < 2;
    if (keeps_gaps && traits_of(shortest).erratic_switches) return true;
    const auto is_like_first = [&](const Sample& sample) { return std::fmod(sample.x - samples.front().x, 2) == 0; };
    // Without erratic locusts a trial takes few laps, and only short rings have been seen to differ.
    return std::ranges::all_of(samples, is_like_first) ? keeps_gaps && shortest.n < shortest_plain_ring
                                                       : do_parities_differ(samples);
}

void pool_neighbours(Samples& samples, const Parameter& x) {
    if (samples.empty()) return;
    const std::vector<std::vector<Pool>> by_estimator = pool_spreads(samples, x);
    // Only a random start has known means for its own controls, which are otherwise dropped for being constant.
    if (x.in_point == nullptr && !has_random_start(samples.front().result->point)) return;
    for (const Pool& pool : by_estimator.back()) {
        if (pool.size() > 1 && pool.front()->spread > 0) share_slopes(pool);
    }
}

bool was_censored(const LeftOutPoint& point) { return point.reason == censored_reason; }

std::vector<LeftOutPoint> screen(Samples& samples, const Parameter& x) {
    std::vector<LeftOutPoint> left_out;
    std::vector<std::string> faults =
        mapped(samples, [&](const Sample& sample) { return fault_of(*sample.result, x); });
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
