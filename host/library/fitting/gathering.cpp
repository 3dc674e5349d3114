#include "fitting/gathering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "fitting/comparisons.hpp"
#include "fitting/log_curve.hpp"
#include "fitting/pools.hpp"
#include "fitting/screening.hpp"
#include "schema/experiment_kind.hpp"
#include "schema/labels.hpp"
#include "text/strings.hpp"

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
        throw InputError(fmt::format("too few points to fit: a curve needs a sweep of {} values, and nothing is swept",
                                     fewest_fitted_points));
    }
    return *best;
}

/// The goal and the step limit only say where a trial is cut, so they change none of its draws.
void refuse_shared_trials(const std::vector<Gathered>& curves) {
    std::map<std::pair<Point, std::uint64_t>, Goal> streams;
    for (const Gathered& curve : curves) {
        for (const Sample& sample : curve.samples) {
            Point stream = sample.result->point;
            const Goal goal = std::exchange(stream.until, {});
            stream.max_steps = 0;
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

Gathered rings_of(const Gathered& both, FittedCurve::Rings rings, const Parameter& x) {
    Gathered half = both;
    half.rings = rings;
    const auto is_other = [&](const auto& one) {
        return (std::fmod(one.x, 2) == 1) != (rings == FittedCurve::Rings::odd);
    };
    std::erase_if(half.samples, is_other);
    std::erase_if(half.left_out, is_other);
    std::ranges::move(screen(half.samples, x), std::back_inserter(half.left_out));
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
    for (Gathered& curve : settings) {
        std::ranges::stable_sort(curve.samples, {}, &Sample::x);
        curve.left_out = screen(curve.samples, x);
    }
    refuse_shared_trials(settings);
    for (Gathered& curve : settings) {
        pool_neighbours(curve.samples, x);
        if (&x == &length_parameter && do_parities_differ(curve.samples)) {
            gathering.curves.push_back(rings_of(curve, FittedCurve::Rings::odd, x));
            gathering.curves.push_back(rings_of(curve, FittedCurve::Rings::even, x));
        } else {
            gathering.curves.push_back(std::move(curve));
        }
    }
    return gathering;
}

}  // namespace ringmarch::detail
