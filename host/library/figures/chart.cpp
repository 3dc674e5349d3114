// Which charts some results call for.

#include "figures/chart.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "figures/draft.hpp"
#include "schema/experiment_kind.hpp"
#include "statistics/unread.hpp"

namespace ringmarch::detail {
namespace {

Selection all_points(const Results& results) {
    Selection points;
    for (const PointResult& result : results.points) points.push_back(&result);
    if (points.empty()) throw InputError("nothing to plot: there is no point");
    return points;
}

/// Of a table of points, most cells may be empty.
bool fills_a_map(const Selection& points, const std::vector<const Parameter*>& swept) {
    constexpr std::size_t most_lines = 8;
    if (swept.size() != 2) return false;
    const std::size_t rows = values_of(*swept[1], points).size();
    return rows > most_lines && 2 * points.size() >= rows * values_of(*swept[0], points).size();
}

void require_swept(const Parameter& x, const std::vector<const Parameter*>& swept) {
    if (std::ranges::count(swept, &x) == 0)
        throw InputError(fmt::format("--x {}: the results do not sweep it", x.symbol()));
}

ChartKind pick_kind(const Selection& points, const std::vector<const Parameter*>& swept) {
    if (swept.empty()) return ChartKind::histogram;
    const auto has_mean = [](const PointResult* result) { return result->summary.mean.has_value(); };
    const auto has_mark = [](const PointResult* result) { return result->summary.mean || result->summary.ci_low; };
    if (std::ranges::count_if(points, has_mark) < 2) return ChartKind::survival;
    return fills_a_map(points, swept) && std::ranges::any_of(points, has_mean) ? ChartKind::heatmap : ChartKind::mean;
}

std::vector<Chart> charts_of_times(const Results& results, const ChartOptions& options) {
    if (!options.observables.empty() || !options.at.empty())
        throw ParameterError({options.at.empty() ? "observable" : "at"},
                             "is for the results of `observe`, and these are stopping times");
    Draft draft{all_points(results), options, results.confidence};
    leave_out_unfinished(draft, true);
    std::vector<const Parameter*> swept = swept_parameters(draft.points);
    const ChartKind kind = options.kind == ChartKind::automatic ? pick_kind(draft.points, swept) : options.kind;
    leave_out_unfinished(draft, kind == ChartKind::mean);
    if (options.x != nullptr) {
        require_swept(*options.x, swept);
        const auto chosen = std::ranges::find(swept, options.x);
        std::rotate(swept.begin(), chosen, chosen + 1);
    }
    if (kind == ChartKind::histogram) {
        describe_histograms(draft);
    } else if (kind == ChartKind::survival) {
        if (options.kind == ChartKind::automatic) draft.note("means are left out, since most trials did not finish");
        describe_survival(draft);
    } else if (kind == ChartKind::mean) {
        if (swept.empty()) throw InputError("--kind mean: needs a swept parameter; try histogram or survival");
        describe_means(draft, *swept[0]);
    } else {
        if (swept.size() < 2) throw InputError("--kind heatmap: needs two swept parameters");
        describe_heatmap(draft, *swept[0], *swept[1]);
    }
    return {std::move(draft.chart)};
}

std::vector<Chart> charts_of_curves(const Results& results, const ChartOptions& options) {
    if (options.kind != ChartKind::automatic) {
        throw ParameterError({"kind"}, {"has no meaning for the results of `observe`; pick with ",
                                        Mention{"observable"}, " and ", Mention{"x"}});
    }
    Draft all{all_points(results), options, results.confidence};
    leave_out_unstarted(all);
    if (options.x != nullptr) require_swept(*options.x, swept_parameters(all.points));
    std::vector<Chart> charts;
    for (const Observable observable :
         options.observables.empty() ? std::vector{Observable::order} : options.observables) {
        if (observable == Observable::occupancy && options.x == nullptr) {
            std::ranges::move(describe_occupancies(all), std::back_inserter(charts));
            continue;
        }
        const auto lacks_it = [&](const PointResult* result) { return !has_curve(result->tally.observed, observable); };
        // `all` asks an older store only for what it has.
        if (options.observables.size() == all_observables.size() && std::ranges::all_of(all.points, lacks_it)) continue;
        Draft draft = all;
        draft.leave_out(lacks_it, fmt::format("stored by a release without {}", name_of(observable)), "no such curve");
        describe_curves(draft, observable, [&](const PointResult& result) {
            const bool by_track = observable == Observable::occupancy;
            const int tracks = by_track ? result.point.k : 1;
            std::vector<Curve> curves;
            curves.reserve(tracks);
            for (int track = 0; track < tracks; ++track) {
                curves.push_back({observable, by_track ? std::optional(track) : std::nullopt,
                                  curve_of(result.point, result.tally, observable, track, results.confidence)});
            }
            return curves;
        });
        charts.push_back(std::move(draft.chart));
    }
    return charts;
}

}  // namespace

void leave_out_unfinished(Draft& draft, bool keeps_lower_limits) {
    const auto shows_nothing = [&](const PointResult* result) {
        return result->tally.finished == 0 && !(keeps_lower_limits && result->summary.ci_low > 0);
    };
    draft.leave_out(shows_nothing, "no trial has finished", "no finished trial");
}

void leave_out_unstarted(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return result->tally.trials() == 0; }, "no trial is done",
                    "no trial");
}

std::vector<Chart> charts_of(const Results& results, const ChartOptions& options) {
    return by_kind(kind_of(results), charts_of_times, charts_of_curves)(results, options);
}

}  // namespace ringmarch::detail
