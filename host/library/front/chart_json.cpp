#include "front/chart_json.hpp"

#include <algorithm>

#include "figures/draft.hpp"
#include "figures/fit_charts.hpp"
#include "ringmarch/settings.hpp"
#include "schema/observable_names.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

std::optional<double> number_in(const Json& json) {
    return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

/// As much of it as a chart needs.
PointResult result_from(const Json& json) {
    PointResult result{point_from(json.at("point")), {}, {}, {}};
    Tally& tally = result.tally;
    if (json.contains("curves")) {
        tally.observed = {{0}, json.at("trials")};
        return result;
    }
    tally.finished = json.at("finished");
    tally.censored = json.at("trials").get<std::uint64_t>() - tally.finished;
    for (const Json& bin : json.at("bins")) tally.histogram.push_back({bin.at(0), bin.at(1)});
    if (const std::optional<double> resolution = number_in(json.at("resolution"))) tally.binning = {*resolution};
    result.summary.mean = number_in(json.at("mean"));
    result.summary.finished_mean = number_in(json.at("finished_mean"));
    result.summary.ci_low = number_in(json.at("ci_low"));
    result.summary.ci_high = number_in(json.at("ci_high"));
    return result;
}

std::vector<Reading> readings_from(const Json& json) {
    std::vector<Reading> readings;
    for (const Json& row : json)
        readings.push_back({.t = row.at(0),
                            .mean = number_in(row.at(1)),
                            .ci_low = number_in(row.at(2)),
                            .ci_high = number_in(row.at(3))});
    return readings;
}

std::vector<Curve> curves_from(const Json& json, Observable observable) {
    std::vector<Curve> curves;
    for (const Json& curve : json) {
        const Json& track = curve.at("track");
        curves.push_back({observable, track.is_null() ? std::nullopt : std::optional(track.get<int>()),
                          readings_from(curve.at("readings"))});
    }
    return curves;
}

Json axis_json(const Axis& axis) {
    return {{"name", axis.name},         {"is_log", axis.is_log},
            {"is_whole", axis.is_whole}, {"values", axis.values},
            {"edges", axis.edges},       {"foot", or_null(axis.foot)},
            {"label", axis.label},       {"zero_place", or_null(axis.zero_place)}};
}

Json marks_json(const std::vector<Mark>& marks) {
    Json rows = Json::array();
    for (const auto& [x, y, low, high, unfinished, bound, shade, tip] : marks)
        rows.push_back({x, y, low, high, unfinished, bound, shade, tip});
    return rows;
}

Json json_of(const Chart& chart) {
    Json json{{"title", chart.title},
              {"x", axis_json(chart.x)},
              {"y", axis_json(chart.y)},
              {"colour", axis_json(chart.colour)},
              {"shows_bound", chart.shows_bound},
              {"names_series", chart.names_series},
              {"style_names", chart.style_names},
              {"band_label", chart.band_label},
              {"level", or_null(chart.level)},
              {"places_label", chart.places_label},
              {"series", Json::array()},
              {"notes", Json::array()}};
    for (const Series& one : chart.series)
        json["series"].push_back({{"name", one.name},
                                  {"marks", marks_json(one.marks)},
                                  {"band", marks_json(one.band)},
                                  {"dots", marks_json(one.dots)},
                                  {"places", marks_json(one.places)},
                                  {"edges", one.edges},
                                  {"style", one.style},
                                  {"shade", one.shade}});
    for (const Note& note : chart.notes)
        json["notes"].push_back({{"caption", note.caption}, {"omission", note.omission}});
    return json;
}

}  // namespace

std::string chart_json(std::string_view request) {
    const Json asked = Json::parse(request);
    const Json& points = asked.at("points");
    std::vector<PointResult> results;
    for (const Json& point : points) results.push_back(result_from(point));
    ChartOptions options{.keeps_all = true, .over_finished = true};
    Draft draft{{}, options, asked.at("confidence")};
    for (const PointResult& result : results) draft.points.push_back(&result);
    const auto axis = [&](int index) -> const Parameter& {
        return parameter_named(asked.at("axes").at(index).get<std::string>());
    };

    const auto kind = asked.at("kind").get<std::string>();
    if (const std::optional<Observable> observable = observable_named(kind)) {
        if (!asked.at("axes").empty()) options.x = &axis(0);
        if (const Json& at = asked.at("at"); !at.is_null()) options.at = Setting{"at", at}.read(parse_step_sweep);
        leave_out_unstarted(draft);
        describe_curves(draft, *observable, [&](const PointResult& result) {
            return curves_from(points.at(&result - results.data()).at("curves"), *observable);
        });
    } else {
        leave_out_unfinished(draft, kind == "mean");
        if (kind == "mean") describe_means(draft, axis(0));
        if (kind == "heatmap") describe_heatmap(draft, axis(0), axis(1));
        if (kind == "histogram") describe_histograms(draft);
        if (kind == "survival") describe_survival(draft);
    }

    return json_of(draft.chart).dump();
}

std::string charts_json(const Fit& fitted) {
    Json charts = Json::array();
    for (const Chart& chart : charts_of(fitted, {})) charts.push_back(json_of(chart));
    return charts.dump();
}

}  // namespace ringmarch::detail
