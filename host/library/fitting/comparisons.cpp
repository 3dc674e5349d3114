#include "fitting/comparisons.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "fitting/curve_model.hpp"

namespace ringmarch::detail {
namespace {

using CurvePair = std::array<std::size_t, 2>;

constexpr std::size_t most_compared_in_all_pairs = 8;

void pair_neighbours(const std::vector<FittedCurve>& curves, const Parameter& x, const Parameter& across,
                     std::set<CurvePair>& pairs) {
    std::map<Point, std::map<double, std::vector<std::size_t>>> families;
    for (std::size_t index = 0; index < curves.size(); ++index) {
        const Point& fixed = curves[index].fixed;
        if (const std::optional<double> value = across.at(fixed))
            families[without(across, setting_of(fixed, x))][*value].push_back(index);
    }
    for (const auto& [setting, family] : families) {
        for (auto one = family.begin(), next = std::next(one); next != family.end(); one = next++) {
            for (const std::size_t first : one->second) {
                for (const std::size_t second : next->second)
                    pairs.insert({std::min(first, second), std::max(first, second)});
            }
        }
    }
}

std::set<CurvePair> pairs_of(const std::vector<FittedCurve>& curves, const Parameter& x) {
    std::set<CurvePair> pairs;
    if (curves.size() <= most_compared_in_all_pairs) {
        for (std::size_t second = 1; second < curves.size(); ++second) {
            for (std::size_t first = 0; first < second; ++first) pairs.insert({first, second});
        }
        return pairs;
    }
    for (const Parameter& across : parameters) {
        if (&across != &x) pair_neighbours(curves, x, across, pairs);
    }
    return pairs;
}

bool overlap(const FittedCurve& first, const FittedCurve& second) {
    using enum FittedCurve::Rings;
    return std::max(first.x_low, second.x_low) < std::min(first.x_high, second.x_high) &&
           (first.rings == second.rings || first.rings == all || second.rings == all);
}

Noisy log_ratio(const FittedCurve& first, const FittedCurve& second, double x) {
    Noisy above = first.model->curve.at(x);
    const Noisy below = second.model->curve.at(x);
    above.value -= below.value;
    above.loads.insert(above.loads.end(), below.loads.begin(), below.loads.end());
    return above;
}

Band band_of_ratio(const FittedCurve& first, const FittedCurve& second, double confidence) {
    const double low = std::max(first.x_low, second.x_low);
    const double high = std::min(first.x_high, second.x_high);
    std::set<double> places;
    for (const FittedCurve* one : {&first, &second}) {
        const LogCurve& curve = one->model->curve;
        for (const double u : nodes_for(curve.degree())) places.insert(std::clamp(curve.coordinate.x_of(u), low, high));
    }
    return {[&](double x) { return log_ratio(first, second, x); }, {places.begin(), places.end()}, confidence};
}

std::vector<RatioValue> ratios_within(const FittedCurve& first, const FittedCurve& second,
                                      const std::vector<double>& places, double band_factor) {
    std::vector<RatioValue> values;
    values.reserve(places.size());
    for (const double x : places) {
        const Noisy log = log_ratio(first, second, x);
        const double ratio = bounded_exp(log.value);
        const Interval interval = interval_about(log, first.model->interval_factor);
        const Interval band = interval_about(log, band_factor);
        values.push_back({x, ratio, ratio * log.se(), interval.low, interval.high, band.low, band.high});
    }
    return values;
}

std::vector<double> swept_values(const FittedCurve& first, const FittedCurve& second) {
    std::set<double> values;
    for (const FittedCurve* curve : {&first, &second}) {
        for (const FittedPoint& point : curve->points) values.insert(point.x);
    }
    return {values.begin(), values.end()};
}

}  // namespace

Point setting_of(const Point& point, const Parameter& x) {
    Point setting = without(x, point);
    setting.max_steps = 0;
    return setting;
}

std::vector<RatioValue> ratios_at(const FittedCurve& first, const FittedCurve& second,
                                  const std::vector<double>& places, double confidence) {
    return ratios_within(first, second, places, band_of_ratio(first, second, confidence).factor());
}

void compare_curves(Fit& fitted, const Parameter& x, const std::vector<double>& at) {
    for (const CurvePair& pair : pairs_of(fitted.curves, x)) {
        const FittedCurve& first = fitted.curves[pair[0]];
        const FittedCurve& second = fitted.curves[pair[1]];
        if (!first.smooth || !second.smooth || !overlap(first, second)) continue;
        const Band band = band_of_ratio(first, second, fitted.confidence);
        std::vector<double> places = at.empty() ? swept_values(first, second) : at;
        std::erase_if(places, [&](double place) { return !first.covers(place) || !second.covers(place); });
        fitted.ratios.push_back({pair, ratios_within(first, second, places, band.factor())});
        for (const SignChange& change : band.sign_changes()) {
            if (first.model->is_held_at(change.at) && second.model->is_held_at(change.at))
                fitted.crossings.push_back({pair, change.at, change.low, change.high});
        }
    }
}

}  // namespace ringmarch::detail
