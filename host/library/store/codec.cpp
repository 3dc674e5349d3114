#include "rules/controls.hpp"
#include "store/store.hpp"

namespace ringmarch::detail {
namespace {

constexpr auto start_names = std::to_array<std::string_view>({"density", "locusts", "two-segments", "layout"});
static_assert(start_names.size() == std::variant_size_v<Start>, "a new kind of start needs a name, and a reader below");

int size_from(const Json& json) {
    const std::uint64_t size = count_from(json);
    require(size <= max_cells, "a size is past the limit");
    return static_cast<int>(size);
}

Start start_from(const Json& json) {
    const auto kind = json.at("start").get<std::string>();
    if (kind == start_names[0]) return Density{json.at("density").get<double>()};
    if (kind == start_names[1]) return Locusts{size_from(json.at("locusts"))};
    if (kind == start_names[2]) return TwoSegments{size_from(json.at("locusts"))};
    require(kind == start_names[3], "the start is of no known kind");
    return Layout{json.at("layout").get<std::string>()};
}

Json fields_of(const Point& point, std::span<const Parameter> some) {
    Json fields = Json::object();
    for (const Parameter& parameter : some) fields[parameter.field] = parameter_json(parameter, point);
    return fields;
}

Json stored_point_json(const Point& point) {
    Json fields = point_json(point);
    for (const Parameter& added : added_parameters) {
        if (added.is_default_at(point)) fields.erase(added.field);
    }
    return fields;
}

Json ranges_json(const RangeSet& trials) {
    return list_of(trials.ranges(), [](TrialRange range) { return Json{range.begin, range.end}; });
}

RangeSet ranges_from(const Json& json) {
    RangeSet trials;
    for (const Json& pair : json) {
        const TrialRange range{trials_from(pair.at(0)), trials_from(pair.at(1))};
        require(range.begin >= trials.end() && range.begin < range.end, "the ranges are out of order");
        trials.add(range);
    }
    return trials;
}

void check_controls(const Record& record) {
    const std::vector<WideSum>& products = record.tally.controls.products;
    const int width = record.counted.empty() ? 0 : row_width(record.point.until != Goal::local);
    require(std::ssize(products) == products_in(width) && record.counted.without(record.done).empty(),
            "the controls do not fit their point");
    if (products.empty()) return;
    const WideSum& finished = products[product_index(Column::finished, Column::one)];
    require(products.front() == WideSum::of(record.counted.size()) &&
                (record.counted != record.done || finished == WideSum::of(record.tally.finished)),
            "the controls do not match their ranges");
}

void check_observations(const Record& record) {
    const auto& [at, trials, sums] = record.tally.observed;
    if (kind_of(at) != ExperimentKind::curves) return;
    const std::size_t readings = at.size() * curve_count(record.point.k);
    require(at.size() * limited_curve_count(record.point.k) <= max_point_readings &&
                sums.size() == (trials > 0 ? readings : 0),
            "the observations do not fit their point");
    require(
        trials == record.done.size() && !record.demand.precision && !record.is_controlled() && !record.tally.binning,
        "observations are mixed with stopping times");
}

}  // namespace

Json parse_shallow_json(std::string_view text) {
    constexpr int deepest = 8;
    int depth = 0;
    bool quoted = false;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char symbol = text[index];
        if (symbol == '\\') ++index;
        if (symbol == '"') quoted = !quoted;
        if (quoted) continue;
        if (symbol == '[' || symbol == '{') require(++depth <= deepest, "it is nested too deeply");
        if (symbol == ']' || symbol == '}') --depth;
    }
    return parse_with_lists(text, {"times", "counts", "at", "sums", "squares"});
}

Json parameter_json(const Parameter& parameter, const Point& point) {
    const std::optional<double> value = parameter.at(point);
    return parameter.is_whole && value && *value < 0x1p63 ? Json(static_cast<std::uint64_t>(*value)) : or_null(value);
}

Json paper_point_json(const Point& point) {
    const auto* layout = std::get_if<Layout>(&point.start);
    Json fields = fields_of(point, paper_parameters);
    fields.update({{"until", name_of(point.until)},
                   {"max_steps", point.max_steps},
                   {"start", start_names[point.start.index()]},
                   {"layout", layout != nullptr ? Json(layout->text) : Json(nullptr)}});
    return fields;
}

Json added_point_json(const Point& point) { return fields_of(point, added_parameters); }

Json point_json(const Point& point) {
    Json fields = paper_point_json(point);
    fields.update(added_point_json(point));
    return fields;
}

Point point_from(const Json& json) {
    const auto* until = std::ranges::find(goal_names, json.at("until").get<std::string>());
    require(until != goal_names.end(), "the goal is of no known kind");
    Point point{.n = size_from(json.at("n")),
                .k = size_from(json.at("k")),
                .start = start_from(json),
                .until = static_cast<Goal>(until - goal_names.begin()),
                .max_steps = count_from(json.at("max_steps"))};
    for (const Parameter& rule : paper_rule_parameters) point.*rule.in_point = json.at(rule.field).get<double>();
    for (const Parameter& added : added_parameters) {
        // JSON has no infinity, so an unlimited sight is null.
        if (const Json value = json.value(added.field, Json()); !value.is_null())
            point.*added.in_point = value.get<double>();
    }
    validate(point);
    const Json known = point_json({});
    for (const auto& field : json.items()) {
        if (!known.contains(field.key())) throw NewerStore("parameter", field.key());
    }
    return point;
}

Json record_json(const Record& record) {
    Json json{{"point", stored_point_json(record.point)},
              {"seed", record.seed},
              {"demand",
               {{"trials", record.demand.trials},
                {"precision", or_null(record.demand.precision)},
                {"confidence", record.demand.confidence}}},
              {"target", record.target},
              {"ranges", ranges_json(record.done)}};
    if (record.is_controlled()) json["demand"]["estimator"] = name_of(record.demand.estimator);
    if (!record.counted.empty()) json["counted"] = ranges_json(record.counted);
    if (record.is_piloted) json["piloted"] = true;
    if (!record.rows.empty()) json["rows"] = record.rows;
    json["tally"] = tally_json(record.tally);
    return json;
}

Record record_from(const Json& json) {
    Record record;
    record.point = point_from(json.at("point"));
    record.seed = count_from(json.at("seed"));
    const Json& demand = json.at("demand");
    record.demand.trials = trials_from(demand.at("trials"));
    if (!demand.at("precision").is_null()) record.demand.precision = share_from(demand.at("precision"));
    record.demand.confidence = share_from(demand.at("confidence"));
    if (demand.contains("estimator")) {
        record.demand.estimator = Estimator::controlled;
        require(demand.at("estimator").get<std::string>() == name_of(record.demand.estimator),
                "the estimator is of no known kind");
    }
    record.target = trials_from(json.at("target"));
    record.done = ranges_from(json.at("ranges"));
    if (json.contains("counted")) record.counted = ranges_from(json.at("counted"));
    record.is_piloted = json.value("piloted", false);
    record.rows = json.value("rows", LabelledRows{});
    record.tally = tally_from(json.at("tally"));
    require(record.tally.trials() == record.done.size(), "a tally does not match its ranges");
    require(!record.tally.longest || record.tally.longest->steps <= step_limit(record.point),
            "a trial is past its step limit");
    check_controls(record);
    check_observations(record);
    return record;
}

}  // namespace ringmarch::detail
