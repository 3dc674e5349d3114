// Where more trials would narrow the bands most for the work.

#include "fitting/curves.hpp"

namespace ringmarch {
namespace detail {
namespace {

/// Enough for a point's own spread, and for its controls.
constexpr double fewest_new_trials = 1024;
/// More trials often raise the degree, and so widen the band. Advice plans for this share of its aim.
constexpr double planned_share = 0.9;

Point point_at(const FittedCurve& curve, const Parameter& x, const PointCost& cost) {
    Point point = with_value(x, curve.fixed, cost.x);
    point.max_steps = cost.max_steps;
    return point;
}

double work_of_trial(const FittedCurve& curve, const Parameter& x, const PointCost& cost) {
    const Point point = point_at(curve, x, cost);
    return effort_of(point, cost.steps, 1) * words_of_arena(point);
}

/// Where the band counts: along a whole number, at the points alone.
std::vector<Noisy> watched_on(const FittedCurve& curve, const Parameter& x) {
    const LogCurve& log = curve.model->curve;
    std::vector<Noisy> watched;
    for (const double u : nodes_for(curve.degree)) {
        const double place = log.coordinate.x_of(u);
        watched.push_back(
            log.at(x.is_whole ? std::ranges::lower_bound(curve.points, place, {}, &FittedPoint::x)->x : place));
    }
    return watched;
}

/// The number of the fewest digits whose u is near this one.
double round_place(const Coordinate& coordinate, double u, double leeway) {
    const double exact = coordinate.x_of(u);
    for (int digits = 1; digits < std::numeric_limits<double>::digits10; ++digits) {
        const double round = parse_real(fmt::format("{:.{}g}", exact, digits));
        if (std::abs(coordinate.u_of(round) - u) <= leeway) return round;
    }
    return exact;
}

/// Like the two costs beside it, and without trials.
PointCost site_between(const FittedCurve& curve, const Parameter& x, const PointCost& below, const PointCost& above,
                       double place) {
    const Coordinate& coordinate = curve.model->curve.coordinate;
    const double from = coordinate.u_of(below.x);
    const double share = (coordinate.u_of(place) - from) / (coordinate.u_of(above.x) - from);
    PointCost cost = share < 0.5 ? below : above;
    Point point = point_at(curve, x, cost);
    point.max_steps = 0;
    const bool has_own_limit = step_limit(point) != cost.max_steps;
    return {.x = place,
            .spread = cost.spread,
            .steps = below.steps * std::pow(above.steps / below.steps, share),
            .max_steps = has_own_limit ? cost.max_steps : step_limit(with_value(x, point, place))};
}

/// Points all along the curve: its own where one is near, and new ones in its gaps.
std::vector<PointCost> candidates_on(const FittedCurve& curve, const Parameter& x) {
    constexpr std::size_t stride = 2;
    const Coordinate& coordinate = curve.model->curve.coordinate;
    const std::vector<PointCost>& costs = curve.model->costs;
    const std::vector<double> nodes = nodes_for(curve.degree);
    std::map<double, PointCost> chosen{{costs.front().x, costs.front()}, {costs.back().x, costs.back()}};
    for (std::size_t node = stride; node + stride < nodes.size(); node += stride) {
        const double u = nodes[node];
        const double leeway = std::min(u - nodes[node - 1], nodes[node + 1] - u);
        const auto above =
            std::ranges::lower_bound(costs.begin() + 1, costs.end() - 1, coordinate.x_of(u), {}, &PointCost::x);
        const auto distance = [&](const PointCost& cost) { return std::abs(coordinate.u_of(cost.x) - u); };
        const PointCost& nearest = distance(above[-1]) < distance(*above) ? above[-1] : *above;
        const PointCost cost = x.is_whole || distance(nearest) <= leeway
                                   ? nearest
                                   : site_between(curve, x, above[-1], *above, round_place(coordinate, u, leeway / 2));
        chosen.emplace(cost.x, cost);
    }
    return mapped(chosen, [](const auto& one) { return one.second; });
}

double widest_band(const FittedCurve& curve, const Parameter& x) {
    return std::expm1(curve.model->band_factor * std::ranges::max(watched_on(curve, x), {}, &Noisy::se).se());
}

/// A store takes only the seed that it has. So unless there is just one of each, the trials are new ones.
bool can_go_on(const Fit& fitted, const std::set<std::uint64_t>& seeds) {
    return seeds.size() == 1 && std::ranges::all_of(fitted.curves, [](const FittedCurve& curve) {
               return std::ranges::none_of(curve.points, &FittedPoint::store);
           });
}

/// Returns the work that it adds.
double add_trials(Experiment& experiment, const FittedCurve& curve, const Parameter& x, double band, bool goes_on) {
    const std::vector<PointCost> costs = candidates_on(curve, x);
    const std::vector<Offer> offers = mapped(costs, [&](const PointCost& cost) {
        return Offer{curve.model->curve.at(cost.x), cost.spread * work_of_trial(curve, x, cost)};
    });
    const std::vector<double> weights =
        cheapest_weights(offers, watched_on(curve, x), std::log1p(planned_share * band) / curve.model->band_factor);
    double work = 0;
    for (std::size_t index = 0; index < costs.size(); ++index) {
        if (weights[index] == 0) continue;
        const PointCost& cost = costs[index];
        const Point point = point_at(curve, x, cost);
        const auto kept = static_cast<double>(goes_on ? cost.trials : 0);
        const double for_traps = 2 * trials_to_show_traps(point, std::exp(offers[index].fitted.value), cost.spread);
        const double trials = std::ceil(std::max({kept + weights[index] * cost.spread, fewest_new_trials, for_traps}));
        if (trials > max_trials)
            throw ParameterError({"band", fmt::to_string(band)}, "would take more than 2^48 trials at one point");
        experiment.points.push_back(point);
        experiment.demands.push_back({.trials = static_cast<std::uint64_t>(trials)});
        work += (trials - kept) * work_of_trial(curve, x, cost);
    }
    return work;
}

}  // namespace
}  // namespace detail

Advice advise(const Fit& fitted, std::optional<double> band) {
    using namespace detail;
    if (band) require_share("band", *band);
    const Parameter& x = parameter_named(fitted.x);
    std::vector<const FittedCurve*> smooth;
    std::set<std::uint64_t> seeds;
    double widest = 0;
    double done = 0;
    for (const FittedCurve& curve : fitted.curves) {
        seeds.insert(curve.model->seeds.begin(), curve.model->seeds.end());
        if (!curve.smooth) continue;
        smooth.push_back(&curve);
        widest = std::max(widest, widest_band(curve, x));
        for (const PointCost& cost : curve.model->costs)
            done += static_cast<double>(cost.trials) * work_of_trial(curve, x, cost);
    }
    if (smooth.empty()) throw InputError("no curve is smooth, so more trials would not make its band hold");

    constexpr double widest_aim = 0.1;
    Advice advice{.band = band.value_or(std::min(widest / 2, widest_aim))};
    Experiment& experiment = advice.experiment;
    const bool goes_on = can_go_on(fitted, seeds);
    experiment.confidence = fitted.confidence;
    experiment.resolution = smooth.front()->model->resolution;
    experiment.seed = seeds.empty() ? 0 : *seeds.begin();
    while (!goes_on && seeds.contains(experiment.seed)) ++experiment.seed;
    for (const FittedCurve* curve : smooth) {
        if (widest_band(*curve, x) > advice.band)
            advice.work += add_trials(experiment, *curve, x, advice.band, goes_on) / done;
    }
    advice.is_new_seed = !goes_on;
    return advice;
}

}  // namespace ringmarch
