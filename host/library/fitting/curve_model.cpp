#include "fitting/curves.hpp"
#include "statistics/tally.hpp"

namespace ringmarch {
namespace detail {
namespace {

std::vector<Turn> turns_of(const LogCurve& curve, double confidence) {
    const Coordinate& coordinate = curve.coordinate;
    std::vector<Turn> turns;
    for (const auto& [at, low, high, rises] : slope_band(curve, confidence).sign_changes()) {
        const Noisy log = curve.polynomial.at(at);
        const double mean = bounded_exp(log.value);
        turns.push_back({rises ? Turn::Kind::minimum : Turn::Kind::maximum, coordinate.x_of(at), coordinate.x_of(low),
                         coordinate.x_of(high), mean, mean * log.se()});
    }
    return turns;
}

CurveModel model_of(const Samples& samples, const TestedCurve& tested, double confidence) {
    const LogCurve& curve = tested.curve;
    const Band band([&](double u) { return curve.polynomial.at(u); }, nodes_for(curve.degree()), confidence);
    CurveModel model{curve, normal_factor(confidence), band.factor()};
    std::set<std::uint64_t> seeds;
    for (const Sample& sample : samples) {
        const auto& [point, tally, summary, own_seeds, missing, number, table_rows] = *sample.result;
        const auto trials = static_cast<double>(tally.trials());
        model.costs.push_back({sample.x, sample.spread * trials / sample.finished(),
                               static_cast<double>(tally.steps) / trials, tally.trials(), point.max_steps});
        seeds.insert(own_seeds.begin(), own_seeds.end());
    }
    model.seeds.assign(seeds.begin(), seeds.end());
    model.resolution = resolution_of(samples.front().result->tally);
    if (!tested.has_margin) {
        constexpr double most_swing = 8;
        model.largest_error = most_swing * tested.widening * std::ranges::max(samples, {}, &Sample::error).error();
    }
    return model;
}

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
    return mapped(places, [&](double x) {
        const Noisy log = log_ratio(first, second, x);
        const double ratio = bounded_exp(log.value);
        const Interval interval = interval_about(log, first.model->interval_factor);
        const Interval band = interval_about(log, band_factor);
        return RatioValue{x, ratio, ratio * log.se(), interval.low, interval.high, band.low, band.high};
    });
}

std::vector<double> swept_values(const FittedCurve& first, const FittedCurve& second) {
    std::set<double> values;
    for (const FittedCurve* curve : {&first, &second}) {
        for (const FittedPoint& point : curve->points) values.insert(point.x);
    }
    return {values.begin(), values.end()};
}

}  // namespace

FittedCurve curve_from(const Samples& samples, const TestedCurve& tested, double confidence) {
    FittedCurve curve{.fixed = samples.front().result->point,
                      .x_low = samples.front().x,
                      .x_high = samples.back().x,
                      .coordinate = tested.curve.coordinate.name(),
                      .degree = tested.curve.degree(),
                      .chi_square = tested.chi_square,
                      .dof = tested.dof,
                      .smooth = tested.is_smooth,
                      .model = std::make_shared<CurveModel>(model_of(samples, tested, confidence))};
    if (curve.smooth) curve.turns = turns_of(tested.curve, confidence);
    std::erase_if(curve.turns, [&](const Turn& turn) { return !curve.model->is_held_at(turn.x); });
    for (std::size_t index = 0; const Sample& sample : samples) {
        const double fitted = std::exp(tested.curve.polynomial.value_at(tested.curve.coordinate.u_of(sample.x)));
        curve.points.push_back({sample.store, sample.result->number, sample.x, sample.mean, fitted * sample.error(),
                                tested.residuals[index++]});
    }
    return curve;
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

}  // namespace detail

std::string_view name_of(Turn::Kind kind) { return kind == Turn::Kind::minimum ? "minimum" : "maximum"; }

std::string_view name_of(FittedCurve::Rings rings) {
    return std::to_array<std::string_view>({"all", "odd", "even"}).at(static_cast<std::size_t>(rings));
}

bool FittedCurve::covers(double x) const {
    return smooth && model && detail::reaches(*this, x) && model->is_held_at(x);
}

FitValue FittedCurve::value_at(double x) const {
    if (covers(x)) return detail::value_on(*model, x);
    const std::string rings_only = rings == Rings::all ? "" : fmt::format(", through {} n only", name_of(rings));
    throw ParameterError({"at", fmt::to_string(x)},
                         !detail::reaches(*this, x)
                             ? fmt::format("the curve goes from {} to {}{}", x_low, x_high, rings_only)
                         : smooth ? "the curve has too few points near there"
                                  : "the curve is not smooth, and has no values");
}

FitValue detail::value_on(const CurveModel& model, double x) {
    const LogCurve& curve = model.curve;
    const Noisy log = curve.at(x);
    const double mean = bounded_exp(log.value);
    const Interval interval = interval_about(log, model.interval_factor);
    const Interval band = interval_about(log, model.band_factor);
    Noisy rise = curve.polynomial.slope_at(curve.coordinate.u_of(x));
    const double du_dx = curve.coordinate.du_dx(x);
    const double exponent_se = x * du_dx * rise.se();
    // The slope is the mean times that of its logarithm, so it has the errors of both.
    for (std::size_t term = 0; term < rise.loads.size(); ++term) rise.loads[term] += rise.value * log.loads[term];
    return {.x = x,
            .mean = mean,
            .se = mean * log.se(),
            .ci_low = interval.low,
            .ci_high = interval.high,
            .band_low = band.low,
            .band_high = band.high,
            .slope = mean * du_dx * rise.value,
            .slope_se = mean * du_dx * rise.se(),
            .exponent = x * du_dx * rise.value + 0.0,
            .exponent_se = exponent_se};
}

}  // namespace ringmarch
