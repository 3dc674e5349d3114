#include <ranges>

#include "experiment/parts.hpp"
#include "fitting/curves.hpp"
#include "formats/fields.hpp"
#include "frontend/frontend.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

constexpr int few_shown = 6;
constexpr const char* mean_fields = "finished mean ci_low ci_high estimator bound";

/// All of them up to `most`, and past it a few, evenly spread from the first to the last.
template <class Item>
std::vector<Item> few_of(std::vector<Item> items, std::size_t most) {
    if (items.size() <= most) return items;
    const auto item_at = [&](std::size_t index) { return items[index * (items.size() - 1) / (few_shown - 1)]; };
    return mapped(std::views::iota(0, few_shown), item_at);
}

Selection points_where(const Results& results, const std::function<bool(const PointResult&)>& is_kept) {
    Selection points;
    for (const PointResult& result : results.points) {
        if (is_kept(result)) points.push_back(&result);
    }
    return points;
}

Selection observed_points(const Results& results) {
    return points_where(results, [](const PointResult& result) { return result.tally.trials() > 0; });
}

/// Each point has the `named` fields of the results, and what `add` adds. What is null or at its default is left out,
/// which halves a large sweep.
std::string points_to_draw(const Results& results, const Selection& points, std::size_t total, const std::string& named,
                           const std::function<void(const PointResult&, Json&)>& add = {}) {
    const PointFields picked = pick(json_fields(results), "trials true_density " + named);
    std::string text = fmt::format(R"({{"confidence":{},"total":{},"parameters":{},"points":[)", results.confidence,
                                   total, parameters_to_draw());
    for (const PointResult* result : points) {
        Json fields = paper_point_json(result->point);
        for (const Parameter& added : added_parameters) {
            if (is_shown(added, result->point)) fields[added.field] = result->point.*added.in_point;
        }
        fields.update(json_of(picked, *result));
        if (add) add(*result, fields);
        text.append(result == points.front() ? "" : ",").append(dump_with_lists(fields));
    }
    return text + "]}";
}

/// Rows of a step, the share of trials that are unfinished after it, and an interval that holds up to the next row.
Json survival_of(const Tally& tally, double confidence) {
    Json rows = Json::array();
    std::uint64_t left = tally.trials();
    std::uint64_t shown = left;
    const auto add_row = [&](std::uint64_t steps) {
        const Interval interval = interval_of_share(shown = left, tally.trials(), confidence);
        rows.push_back(
            {steps, static_cast<double>(left) / static_cast<double>(tally.trials()), interval.low, interval.high});
    };
    if (tally.finished > 0 && tally.histogram.front().steps > 0) add_row(0);
    for (const Bin& bin : tally.histogram) {
        const std::uint64_t before = std::exchange(left, left - bin.count);
        // Finer drops than this do not show, and would make a vector picture huge.
        const bool shows = static_cast<double>(left) <= 0.995 * static_cast<double>(shown);
        if (!shows && !rows.empty() && &bin != &tally.histogram.back()) continue;
        if (before < shown) rows.back()[2] = interval_of_share(before, tally.trials(), confidence).low;
        add_row(tally.highest_in(bin));
    }
    return rows;
}

void add_law(const PointResult& result, double confidence, Json& fields) {
    for (const Bin& bin : result.tally.binning ? result.tally.histogram : std::vector<Bin>{})
        fields["bin_ends"].push_back(result.tally.highest_in(bin));
    fields["survival"] = survival_of(result.tally, confidence);
}

std::string curves_at(const Results& results, const Selection& points, std::size_t total,
                      std::span<const Observable> observables) {
    return points_to_draw(results, points, total, "t", [&](const PointResult& result, Json& fields) {
        fields["until"] = fields["max_steps"] = nullptr;
        LongList curves;
        for (const Observable observable : observables) {
            const bool by_track = observable == Observable::occupancy;
            if (result.tally.trials() == 0 || !has_curve(result.tally.observed, observable)) continue;
            for (int track = 0; track < (by_track ? result.point.k : 1); ++track) {
                curves.add_text(
                    curve_text({observable, by_track ? std::optional(track) : std::nullopt,
                                curve_of(result.point, result.tally, observable, track, results.confidence)},
                               {"mean", "ci_low", "ci_high"}));
            }
        }
        fields["curves"] = std::move(curves).node();
    });
}

/// Gives a curve values that follow it on either scale, and returns what else its picture needs.
Json resample(FittedCurve& curve, const Fit& fitted) {
    constexpr int fewest_terms = 24;
    const CurveModel& model = *curve.model;
    Json more{{"interval_factor", model.interval_factor},
              {"exponent_factor", slope_band(model.curve, fitted.confidence).factor()},
              {"is_firm", Json::array()}};
    curve.values.clear();
    for (const double u : curve.smooth ? nodes_for(std::max(curve.degree, fewest_terms)) : std::vector<double>{}) {
        const FitValue& value = curve.values.emplace_back(value_on(model, model.curve.coordinate.x_of(u)));
        // Where the band says next to nothing, the line is an accident of the polynomial.
        more["is_firm"].push_back(model.is_held_at(value.x) && !is_loose(value.band_low, value.band_high));
    }
    if (fitted.x != density_parameter.field) return more;
    std::set<double> places;
    for (const FitValue& value : curve.values) places.insert(value.x);
    for (const FittedPoint& point : curve.points) places.insert(point.x);
    for (const double x : places)
        more["true_densities"].push_back({x, true_density(with_value(density_parameter, curve.fixed, x))});
    return more;
}

constexpr auto fitted_figures = std::to_array<std::pair<const char*, std::optional<double> Summary::*>>(
    {{"mean", &Summary::mean},
     {"se", &Summary::se},
     {"ci_low", &Summary::ci_low},
     {"ci_high", &Summary::ci_high},
     {"finished_mean", &Summary::finished_mean}});

Json input_json(const PointResult& result) {
    Json json{{"point", point_json(result.point)},
              {"number", result.number},
              {"seeds", result.seeds},
              {"tally", tally_json(result.tally)},
              {"controlled", result.summary.estimator == Estimator::controlled}};
    for (const auto& [name, figure] : fitted_figures) json[name] = or_null(result.summary.*figure);
    return json;
}

PointResult input_from(const Json& json) {
    PointResult result{
        point_from(json.at("point")), tally_from(json.at("tally")), {}, json.at("seeds"), 0, json.at("number")};
    if (json.at("controlled")) result.summary.estimator = Estimator::controlled;
    for (const auto& [name, figure] : fitted_figures) {
        if (!json.at(name).is_null()) result.summary.*figure = json.at(name).get<double>();
    }
    return result;
}

}  // namespace

Results load_means(const fs::path& store, std::optional<Estimator> estimator, const Filter& where) {
    return load_store(store, {}, estimator, {}, where, Summaries::means);
}

std::string parameters_to_draw() {
    Json list;
    for (const Parameter& one : parameters) {
        list.push_back({{"field", one.field},
                        {"key", one.key},
                        {"symbol", one.symbol()},
                        {"label", one.axis_label},
                        {"is_whole", one.is_whole}});
        if (!is_shown(one, {})) list.back()["default"] = one.can_be_unlimited() ? Json("inf") : or_null(one.at({}));
    }
    return list.dump();
}

std::string means_to_draw(const Results& results) {
    return points_to_draw(results, points_where(results, [](const PointResult&) { return true; }), 0, mean_fields);
}

std::string laws_to_draw(const Results& results, std::optional<std::size_t> number) {
    Selection points = points_where(results, [&](const PointResult& one) { return !number || one.number == number; });
    const std::size_t total = points.size();
    const auto has_no_law = [](const PointResult* one) { return one->tally.finished == 0; };
    if (total > most_laws && !std::ranges::all_of(points, has_no_law)) std::erase_if(points, has_no_law);
    return points_to_draw(results, few_of(points, most_laws), total,
                          mean_fields + std::string(" finished_mean histogram"),
                          [&](const PointResult& one, Json& fields) { add_law(one, results.confidence, fields); });
}

std::string curves_to_draw(const Results& results, std::span<const Observable> observables) {
    return curves_at(results, points_where(results, [](const PointResult&) { return true; }), 0, observables);
}

std::string occupancies_to_draw(const Results& results) {
    return curves_at(results, few_of(observed_points(results), most_occupancy_maps), results.points.size(),
                     std::array{Observable::occupancy});
}

std::size_t count_occupancy_maps(const Results& results) {
    return few_of(observed_points(results), most_occupancy_maps).size();
}

bool has_any_curve(const Results& results, Observable observable) {
    return std::ranges::any_of(results.points,
                               [&](const PointResult& one) { return has_curve(one.tally.observed, observable); });
}

std::string fit_to_draw(const Fit& fitted) {
    constexpr std::size_t most_curves = 12;
    Fit shown{fitted.x, fitted.title, fitted.confidence, few_of(fitted.curves, most_curves), {}, {}, fitted.warnings};
    Json curves;
    for (FittedCurve& curve : shown.curves) curves.push_back(resample(curve, fitted));
    if (fitted.curves.size() == 2 && fitted.ratios.size() == 1) {
        const FittedCurve& second = shown.curves[1];
        std::vector<double> places;
        for (const FitValue& value : shown.curves[0].values)
            places.push_back(std::clamp(value.x, second.x_low, second.x_high));
        shown.ratios = {{{0, 1}, ratios_at(shown.curves[0], second, places, fitted.confidence)}};
        shown.crossings = fitted.crossings;
    }
    std::string text =
        fmt::format(R"({{"title":{},"total":{},"parameters":{},"curves":{},"fit":)", Json(fitted.title).dump(),
                    fitted.curves.size(), parameters_to_draw(), curves.dump());
    write_fit_json(shown, [&](std::string_view piece) { text += piece; });
    std::erase(text, '\n');
    return text + "}";
}

// A line for each point, since one tree of them all would be large.
std::string fit_input_of(const Results& results) {
    std::string text = Json{{"confidence", results.confidence}, {"at", results.at}}.dump();
    if (!results.at.empty()) return text;
    for (const PointResult& result : results.points) text.append("\n").append(dump_with_lists(input_json(result)));
    return text;
}

Results results_from_fit_input(std::string_view text) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const Json frame = Json::parse(lines.front());
    Results results;
    results.confidence = frame.at("confidence");
    results.at = frame.at("at").get<std::vector<std::uint64_t>>();
    for (const std::string_view line : std::span(lines).subspan(1))
        results.points.push_back(input_from(parse_shallow_json(line)));
    return results;
}

}  // namespace ringmarch::detail
