#include "fitting/pools.hpp"

#include "fitting/coordinate.hpp"
#include "model/start_law.hpp"
#include "statistics/controlled.hpp"
#include "statistics/regression.hpp"

namespace ringmarch::detail {
namespace {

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

}  // namespace

std::vector<std::vector<Pool>> pool_spreads(Samples& samples, const Parameter& x) {
    if (samples.empty()) return {};
    const Coordinate coordinate(x, samples.front().x, samples.back().x);
    std::vector<std::vector<Pool>> by_estimator;
    for (const Estimator estimator : {Estimator::plain, Estimator::controlled}) {
        for (const Pool& pool : by_estimator.emplace_back(pools_of(samples, estimator, coordinate))) share_spread(pool);
    }
    return by_estimator;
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

}  // namespace ringmarch::detail
