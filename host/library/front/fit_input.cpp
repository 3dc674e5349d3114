#include "front/fit_input.hpp"

#include <array>
#include <span>

#include "statistics/big_integer.hpp"
#include "statistics/binning.hpp"
#include "store/codec.hpp"
#include "store/json_values.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr auto fitted_figures = std::to_array<std::pair<const char*, std::optional<double> Summary::*>>(
    {{"mean", &Summary::mean}, {"se", &Summary::se}, {"ci_low", &Summary::ci_low}, {"ci_high", &Summary::ci_high}});

Json input_json(const PointResult& result) {
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = result;
    Json json{{"point", point_json(point)},
              {"number", number},
              {"seeds", seeds},
              {"finished", tally.finished},
              {"never", tally.never},
              {"censored", tally.censored},
              {"steps", static_cast<double>(tally.steps)},
              {"resolution", or_null(resolution_of(tally))},
              {"controlled", summary.estimator == Estimator::controlled},
              {"controls", Json::array()}};
    for (const WideSum& sum : tally.controls.products) json["controls"].push_back(big_of(sum).str());
    for (const auto& [name, figure] : fitted_figures) json[name] = or_null(summary.*figure);
    return json;
}

PointResult input_from(const Json& json) {
    PointResult result{point_from(json.at("point")), {}, {}, json.at("seeds"), 0, json.at("number")};
    Tally& tally = result.tally;
    tally.finished = json.at("finished");
    tally.never = json.at("never");
    tally.censored = json.at("censored");
    tally.steps = static_cast<StepCount>(json.at("steps").get<double>());
    if (const Json& resolution = json.at("resolution"); !resolution.is_null())
        tally.binning = Binning{resolution.get<double>()};
    for (const Json& sum : json.at("controls")) tally.controls.products.push_back(wide_sum_of(sum.get<std::string>()));
    if (json.at("controlled")) result.summary.estimator = Estimator::controlled;
    for (const auto& [name, figure] : fitted_figures) {
        if (!json.at(name).is_null()) result.summary.*figure = json.at(name).get<double>();
    }
    return result;
}

}  // namespace

// A line for each point, since one tree of them all would be large.
std::string fit_input_of(const Results& results) {
    std::string text = Json{{"confidence", results.confidence}, {"at", results.at}}.dump();
    if (!results.at.empty()) return text;
    for (const PointResult& result : results.points) text.append("\n").append(input_json(result).dump());
    return text;
}

Results results_from_fit_input(std::string_view text) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const Json frame = Json::parse(lines.front());
    Results results;
    results.confidence = frame.at("confidence");
    results.at = frame.at("at").get<std::vector<std::uint64_t>>();
    for (const std::string_view line : std::span(lines).subspan(1))
        results.points.push_back(input_from(Json::parse(line)));
    return results;
}

}  // namespace ringmarch::detail
