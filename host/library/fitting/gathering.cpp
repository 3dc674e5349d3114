#include "fitting/curves.hpp"

namespace ringmarch::detail {
namespace {

Samples chosen_points(const std::vector<std::reference_wrapper<const Results>>& stores, const Filter& where) {
    Samples chosen;
    for (std::size_t store = 0; store < stores.size(); ++store) {
        const Results& results = stores[store];
        if (kind_of(results) != ExperimentKind::times)
            throw InputError("a fit is of the mean time to consensus, and these are the results of `observe`");
        for (const PointResult& result : results.points) {
            if (!where || where(result.point, result.number)) chosen.push_back({&result, store});
        }
    }
    if (chosen.empty() && where) throw ParameterError({"where"}, "no point matches");
    if (chosen.empty()) throw InputError("nothing to fit: there is no point");
    return chosen;
}

std::size_t count_values(const Parameter& parameter, const Samples& samples) {
    std::set<double> values;
    for (const Sample& sample : samples) {
        if (const std::optional<double> value = swept_value(parameter, sample.result->point)) values.insert(*value);
    }
    return values.size();
}

const Parameter& named_parameter(const std::string& name) {
    try {
        return parameter_named(name);
    } catch (const InputError& error) {
        throw ParameterError({"x", excerpt(name)}, error.message());
    }
}

const Parameter& parameter_along(const std::string& name, const Samples& samples) {
    if (!name.empty()) {
        const Parameter& named = named_parameter(name);
        if (count_values(named, samples) < 2) throw ParameterError({"x", excerpt(name)}, "the results do not sweep it");
        return named;
    }
    // On a tie, p is the likeliest.
    const Parameter* best = &parameter_named("p");
    std::size_t most = count_values(*best, samples);
    for (const Parameter& parameter : parameters) {
        const std::size_t count = count_values(parameter, samples);
        if (count > most) best = &parameter;
        most = std::max(most, count);
    }
    if (most < 2) {
        throw bad_input("too few points to fit: a curve needs a sweep of {} values, and nothing is swept",
                        fewest_fitted_points);
    }
    return *best;
}

/// The goal and the step limit only say where a trial is cut, so they change none of its draws.
void refuse_shared_trials(const std::vector<Gathered>& curves) {
    std::map<std::pair<Point, std::uint64_t>, Goal> streams;
    for (const Gathered& curve : curves) {
        for (const Sample& sample : curve.samples) {
            Point stream = without_limit(sample.result->point);
            const Goal goal = std::exchange(stream.until, {});
            for (const std::uint64_t seed : sample.result->seeds) {
                const auto [earlier, is_new] = streams.emplace(std::pair(stream, seed), goal);
                if (is_new) continue;
                const std::string cause = fmt::format(
                    "two points share their trials, and a fit needs independent ones: at {}, seed {} gave both",
                    describe(stream), seed);
                if (earlier->second == goal)
                    throw InputError(cause + ". Give just one of their stores, or merge them first");
                throw InputError(Message{cause, " goals. Pick one with ", Mention{"where", "until=global"},
                                         ", or run the other under another ", Mention{"seed"}});
            }
        }
    }
}

/// The curve itself, or its pieces on either side of a break.
std::vector<Gathered> pieces_of(Gathered curve, const Parameter& x) {
    const std::optional<Break> gap = break_among(curve.samples, x);
    if (!gap) return {std::move(curve)};
    std::vector<Gathered> pieces;
    std::vector<LeftOutPoint> between;
    for (const Sample& sample : curve.samples) {
        const std::partial_ordering side = gap->side_of(sample.result->point);
        if (std::is_eq(side)) {
            between.push_back({sample.store, sample.result->number, sample.x,
                               fmt::format("it is at {} and so on neither side", gap->name)});
            continue;
        }
        if (pieces.empty() || pieces.back().is_above != std::is_gt(side))
            pieces.push_back({.fixed = curve.fixed, .broken_at = gap->name, .is_above = std::is_gt(side)});
        pieces.back().samples.push_back(sample);
    }
    pieces.front().left_out = std::move(between);
    return pieces;
}

void screen(Gathered& curve, const Parameter& x) {
    std::ranges::move(screen(curve.samples, x), std::back_inserter(curve.left_out));
    std::ranges::stable_sort(curve.left_out, {}, &LeftOutPoint::x);
}

Gathered rings_of(const Gathered& both, FittedCurve::Rings rings, const Parameter& x) {
    Gathered half = both;
    half.rings = rings;
    const auto is_other = [&](const auto& one) {
        return (std::fmod(one.x, 2) == 1) != (rings == FittedCurve::Rings::odd);
    };
    std::erase_if(half.samples, is_other);
    std::erase_if(half.left_out, is_other);
    screen(half, x);
    pool_neighbours(half.samples, x);
    return half;
}

}  // namespace

Gathering gather(const std::vector<std::reference_wrapper<const Results>>& stores, const FitOptions& options) {
    const Samples chosen = chosen_points(stores, options.where);
    const Parameter& x = parameter_along(options.x, chosen);
    std::vector<Gathered> settings;
    std::map<Point, std::size_t> places;
    for (Sample sample : chosen) {
        const Point& point = sample.result->point;
        const auto [place, is_new] = places.emplace(setting_of(point, x), settings.size());
        if (is_new) settings.push_back({point});
        // A start that has no such number gives a curve of no points, which is reported like any that has too few.
        const std::optional<double> value = swept_value(x, point);
        sample.x = value.value_or(0);
        if (value) settings[place->second].samples.push_back(sample);
    }
    Gathering gathering{x, {}};
    std::vector<Gathered> pieces;
    for (Gathered& curve : settings) {
        std::ranges::stable_sort(curve.samples, {}, &Sample::x);
        for (Gathered& piece : pieces_of(std::move(curve), x)) screen(pieces.emplace_back(std::move(piece)), x);
    }
    refuse_shared_trials(pieces);
    for (Gathered& curve : pieces) {
        pool_neighbours(curve.samples, x);
        if (&x != &length_parameter || !are_parities_apart(curve.samples)) {
            gathering.curves.push_back(std::move(curve));
            continue;
        }
        for (const FittedCurve::Rings rings : {FittedCurve::Rings::odd, FittedCurve::Rings::even}) {
            Gathered half = rings_of(curve, rings, x);
            if (!half.samples.empty() || !half.left_out.empty()) gathering.curves.push_back(std::move(half));
        }
    }
    return gathering;
}

}  // namespace ringmarch::detail
