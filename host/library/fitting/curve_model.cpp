#include "fitting/curve_model.hpp"

#include <fmt/format.h>

#include <set>

#include "statistics/binning.hpp"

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

}  // namespace

Band slope_band(const LogCurve& curve, double confidence) {
    return {[&curve](double u) { return curve.polynomial.slope_at(u); }, nodes_for(curve.degree()), confidence};
}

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

}  // namespace detail

std::string_view name_of(Turn::Kind kind) { return kind == Turn::Kind::minimum ? "minimum" : "maximum"; }

std::string_view name_of(FittedCurve::Rings rings) {
    return std::to_array<std::string_view>({"all", "odd", "even"}).at(static_cast<std::size_t>(rings));
}

bool detail::reaches(const FittedCurve& curve, double x) {
    using enum FittedCurve::Rings;
    return x >= curve.x_low && x <= curve.x_high &&
           (curve.rings == all || std::fmod(x, 2) == (curve.rings == odd ? 1 : 0));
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
