// A fit and its advice, as JSON and as CSV.

#include "formats/fields.hpp"
#include "store/store.hpp"

namespace ringmarch {
namespace detail {
namespace {

template <class Row>
using NumberField = std::pair<std::string_view, double Row::*>;

constexpr auto value_fields = std::to_array<NumberField<FitValue>>({{"x", &FitValue::x},
                                                                    {"mean", &FitValue::mean},
                                                                    {"se", &FitValue::se},
                                                                    {"ci_low", &FitValue::ci_low},
                                                                    {"ci_high", &FitValue::ci_high},
                                                                    {"band_low", &FitValue::band_low},
                                                                    {"band_high", &FitValue::band_high},
                                                                    {"slope", &FitValue::slope},
                                                                    {"slope_se", &FitValue::slope_se},
                                                                    {"exponent", &FitValue::exponent},
                                                                    {"exponent_se", &FitValue::exponent_se}});
constexpr auto ratio_fields = std::to_array<NumberField<RatioValue>>({{"x", &RatioValue::x},
                                                                      {"ratio", &RatioValue::ratio},
                                                                      {"se", &RatioValue::se},
                                                                      {"ci_low", &RatioValue::ci_low},
                                                                      {"ci_high", &RatioValue::ci_high},
                                                                      {"band_low", &RatioValue::band_low},
                                                                      {"band_high", &RatioValue::band_high}});
constexpr auto fitted_point_fields = std::to_array<NumberField<FittedPoint>>({{"x", &FittedPoint::x},
                                                                              {"mean", &FittedPoint::mean},
                                                                              {"se", &FittedPoint::se},
                                                                              {"residual", &FittedPoint::residual}});

/// Without its braces. There may be 100,000 of them, which a tree would make slow.
template <class Row, std::size_t Count>
std::string members_of(const Row& row, const std::array<NumberField<Row>, Count>& fields) {
    std::string text;
    for (const auto& [name, field] : fields)
        text.append(text.empty() ? "\"" : ",\"").append(name).append("\":").append(fmt::to_string(row.*field));
    return text;
}

template <class Row, std::size_t Count>
Json long_list_of(const std::vector<Row>& rows, const std::array<NumberField<Row>, Count>& fields) {
    LongList list;
    for (const Row& row : rows) list.add_text("{" + members_of(row, fields) + "}");
    return std::move(list).node();
}

Json fixed_json(const Fit& fitted, const FittedCurve& curve) {
    Json fixed = point_json(curve.fixed);
    fixed.erase(fitted.x);
    fixed.erase("max_steps");
    return fixed;
}

Json rings_json(const FittedCurve& curve) {
    return curve.rings == FittedCurve::Rings::all ? Json(nullptr) : Json(name_of(curve.rings));
}

std::string fitted_curve_text(const Fit& fitted, const FittedCurve& curve) {
    Json turns = Json::array();
    for (const auto& [kind, x, low, high, mean, se] : curve.turns)
        turns.push_back(
            {{"kind", name_of(kind)}, {"x", x}, {"x_low", low}, {"x_high", high}, {"mean", mean}, {"se", se}});
    Json left_out = Json::array();
    for (const auto& [store, number, x, reason] : curve.left_out)
        left_out.push_back({{"x", x}, {"reason", reason}, {"store", store}, {"point", number}});
    LongList points;
    for (const FittedPoint& point : curve.points) {
        points.add_text(fmt::format(R"({{{},"store":{},"point":{}}})", members_of(point, fitted_point_fields),
                                    point.store, point.number));
    }
    return dump_with_lists({{"x", fitted.x},
                            {"fixed", fixed_json(fitted, curve)},
                            {"name", curve.name},
                            {"rings", rings_json(curve)},
                            {"x_low", curve.x_low},
                            {"x_high", curve.x_high},
                            {"coordinate", curve.coordinate},
                            {"degree", curve.degree},
                            {"chi_square", curve.chi_square},
                            {"dof", curve.dof},
                            {"smooth", curve.smooth},
                            {"values", long_list_of(curve.values, value_fields)},
                            {"turns", std::move(turns)},
                            {"left_out", std::move(left_out)},
                            {"points", std::move(points).node()}});
}

/// What the rows of one curve share.
Json curve_cells(const Fit& fitted, std::size_t index) {
    const FittedCurve& curve = fitted.curves[index];
    Json fields{{"curve", index}, {"parameter", fitted.x}};
    fields.update(fixed_json(fitted, curve));
    fields.update({{"rings", rings_json(curve)}, {"smooth", curve.smooth}});
    return fields;
}

Json advised_row(const Experiment& experiment, const Point& point, const PointDemand& demand) {
    Json fields = point_json(point);
    fields.update({{"trials", or_null(demand.trials)},
                   {"estimator", name_of(demand.estimator)},
                   {"seed", experiment.seed},
                   {"confidence", experiment.confidence},
                   {"resolution", or_null(experiment.resolution)}});
    return fields;
}

}  // namespace

Json advice_columns(const Advice& advice) {
    const Experiment& experiment = advice.experiment;
    Json columns = advised_row(experiment, {}, {});
    for (Json& column : columns) column = Json::array();
    for (std::size_t index = 0; index < experiment.points.size(); ++index) {
        const Json row = advised_row(experiment, experiment.points[index], experiment.demands.at(index));
        for (const auto& cell : row.items()) columns[cell.key()].push_back(cell.value());
    }
    return columns;
}

}  // namespace detail

void write_fit_json(const Fit& fitted, const Sink& write) {
    using namespace detail;
    constexpr int fit_format = 1;
    const Json frame{{"format", fit_format}, {"version", version()}, {"confidence", fitted.confidence}};
    const std::string opening = frame.dump();
    write(opening.substr(0, opening.size() - 1));
    const auto write_list = [&](std::string_view name, const auto& items, const auto& text_of) {
        write(fmt::format(",\n\"{}\":[", name));
        for (const auto& item : items) write((&item == items.data() ? "\n" : ",\n") + text_of(item));
        write("]");
    };
    write_list("curves", fitted.curves, [&](const FittedCurve& curve) { return fitted_curve_text(fitted, curve); });
    write_list("crossings", fitted.crossings, [](const Crossing& one) {
        return Json{{"curves", one.curves}, {"x", one.x}, {"x_low", one.x_low}, {"x_high", one.x_high}}.dump();
    });
    write_list("ratios", fitted.ratios, [](const CurveRatio& one) {
        return dump_with_lists({{"curves", one.curves}, {"values", long_list_of(one.values, ratio_fields)}});
    });
    write_list("warnings", fitted.warnings, [](const Warning& one) {
        return Json{{"kind", name_of(one.kind)}, {"message", one.message.text()}}.dump();
    });
    write("}\n");
}

void write_fit_csv(const Fit& fitted, const Sink& write) {
    using namespace detail;
    if (fitted.curves.empty()) return;
    std::string header = csv_header(curve_cells(fitted, 0));
    for (const auto& [name, field] : value_fields) header.append(",").append(name);
    write(header + "\n");
    for (std::size_t index = 0; index < fitted.curves.size(); ++index) {
        const std::string shared = csv_row(curve_cells(fitted, index), longest_repeated_cell);
        for (const FitValue& value : fitted.curves[index].values) {
            std::string row = shared;
            for (const auto& [name, field] : value_fields) row.append(",").append(fmt::to_string(value.*field));
            write(row + "\n");
        }
    }
}

void write_advice_csv(const Advice& advice, const Sink& write) {
    using namespace detail;
    const Experiment& experiment = advice.experiment;
    write(csv_header(advised_row(experiment, {}, {})) + "\n");
    for (std::size_t index = 0; index < experiment.points.size(); ++index) {
        const Json fields = advised_row(experiment, experiment.points[index], experiment.demands.at(index));
        write(csv_row(fields, std::string::npos) + "\n");
    }
}

}  // namespace ringmarch
