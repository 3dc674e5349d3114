#include "frontend/frontend.hpp"
#include "store/store.hpp"

namespace ringmarch::detail {
namespace {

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
