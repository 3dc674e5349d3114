// Which charts some results call for.

#include "figures/chart.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "figures/draft.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {
namespace {

Selection select_points(const Results& results, const ChartOptions& options) {
    Selection points;
    for (const PointResult& result : results.points) {
        const bool wanted = std::ranges::all_of(options.only, [&](const auto& filter) {
            return filter.second.contains(swept_value(*filter.first, result.point).value_or(-1));
        });
        if (wanted) points.push_back(&result);
    }
    if (points.empty()) throw InputError("nothing to plot: no point matches");
    return points;
}

ChartKind pick_kind(const Selection& points, const std::vector<const Parameter*>& swept) {
    if (swept.empty()) return ChartKind::histogram;
    const auto has_typical_mean = [](const PointResult* result) { return !is_mostly_unfinished(result->tally); };
    if (std::ranges::count_if(points, has_typical_mean) < 2) return ChartKind::survival;
    const bool too_many_lines = swept.size() == 2 && values_of(*swept[1], points).size() > most_lines;
    return too_many_lines ? ChartKind::heatmap : ChartKind::mean;
}

std::vector<Chart> charts_of_times(const Results& results, const ChartOptions& options) {
    if (!options.observables.empty())
        throw ParameterError({"observable"}, "is for the results of `observe`, and these are stopping times");
    Draft draft{select_points(results, options), options, results.confidence};
    leave_out_unfinished(draft);
    std::vector<const Parameter*> swept = swept_parameters(draft.points);
    const ChartKind kind = options.kind == ChartKind::automatic ? pick_kind(draft.points, swept) : options.kind;
    if (options.x != nullptr) {
        const auto chosen = std::ranges::find(swept, options.x);
        if (chosen == swept.end())
            throw InputError(fmt::format("--x {}: the results do not sweep it", options.x->symbol()));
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
    if (options.kind != ChartKind::automatic || options.x != nullptr) {
        throw ParameterError({options.x != nullptr ? "x" : "kind"},
                             {"has no meaning for the results of `observe`, which are drawn against t; pick with ",
                              Mention{"observable"}});
    }
    Draft all{select_points(results, options), options, results.confidence};
    leave_out_unstarted(all);
    std::vector<Chart> charts;
    for (const Observable observable :
         options.observables.empty() ? std::vector{Observable::order} : options.observables) {
        if (observable == Observable::occupancy) {
            std::ranges::move(describe_occupancies(all), std::back_inserter(charts));
            continue;
        }
        Draft draft = all;
        describe_curves(draft, observable, [&](const PointResult& result) {
            return curve_of(result.point, result.tally, observable, 0, results.confidence);
        });
        charts.push_back(std::move(draft.chart));
    }
    return charts;
}

}  // namespace

void leave_out_unfinished(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return result->tally.finished == 0; }, "no trial has finished",
                    "no finished trial");
}

void leave_out_unstarted(Draft& draft) {
    draft.leave_out([](const PointResult* result) { return result->tally.trials() == 0; }, "no trial is done",
                    "no trial");
}

std::vector<Chart> charts_of(const Results& results, const ChartOptions& options) {
    return by_kind(kind_of(results), charts_of_times, charts_of_curves)(results, options);
}

}  // namespace ringmarch::detail
