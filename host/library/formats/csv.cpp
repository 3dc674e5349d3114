#include "formats/csv.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "formats/point_fields.hpp"
#include "ringmarch/formats.hpp"
#include "schema/goals.hpp"
#include "schema/observable_names.hpp"
#include "schema/parameters.hpp"
#include "statistics/allowance.hpp"
#include "store/codec.hpp"
#include "system/checksum.hpp"
#include "text/plain_table.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

using detail::Json;

constexpr std::string_view reference_words = "whole in the JSON and the store: CRC-32 ";

Json seed_of(const PointResult& result) {
    return result.seeds.size() == 1 ? Json(result.seeds.front()) : Json(nullptr);
}

/// No field needs quoting: the only text of a user's is a layout, which is checked to be `>`, `<`, `.` and `/`.
std::string csv_cell(const Json& value, std::size_t longest = detail::longest_cell) {
    if (value.is_null()) return "";
    if (value.is_number_float()) return fmt::format("{}", value.get<double>());
    if (value.is_primitive() && !value.is_string()) return value.dump();
    const std::string cell = value.is_string()
                                 ? value.get<std::string>()
                                 : fmt::to_string(fmt::join(value.get<std::vector<std::uint64_t>>(), " "));
    return cell.size() <= longest ? cell : detail::reference_to(cell);
}

Json summary_row(const PointResult& result, double confidence) {
    Json fields = detail::first_fields_of(result);
    fields["point"] = result.number;
    fields.update(detail::later_fields_of(result));
    for (const Quantile& quantile : result.summary.quantiles) {
        const std::string name = quantile_name(quantile.share);
        fields[name] = detail::or_null(quantile.steps);
        fields[name + "_low"] = detail::or_null(quantile.ci_low);
        fields[name + "_high"] = detail::or_null(quantile.ci_high);
    }
    fields.update({{"seed", seed_of(result)}, {"confidence", confidence}});
    fields.update(detail::last_fields_of(result));
    return fields;
}

std::string summary_header(const PointResult& result) { return detail::csv_header(summary_row(result, 0)); }

/// The names, or the cells, of some parameters. Each has a comma before it.
std::string names_of(std::span<const detail::Parameter> parameters) {
    std::string names;
    for (const detail::Parameter& parameter : parameters) names += fmt::format(",{}", parameter.field);
    return names;
}

std::string cells_of(const Point& point, std::span<const detail::Parameter> parameters) {
    const Json fields = detail::point_json(point);
    std::string cells;
    for (const detail::Parameter& parameter : parameters) cells += "," + csv_cell(fields.at(parameter.field));
    return cells;
}

std::string histograms_header() {
    return fmt::format("point{},T,count,seed{}", names_of(detail::paper_parameters),
                       names_of(detail::added_parameters));
}

std::string readings_header() {
    return fmt::format(
        "{},t,observable,track,mean,se,ci_low,ci_high,stddev,trials,point,seed,confidence,start,layout{},true_density",
        names_of(detail::paper_parameters).substr(1), names_of(detail::added_parameters));
}

/// Like `is_plain_table`, but an earlier release may have ended its rows at any column after `oldest_last`.
bool is_own_table(const std::filesystem::path& path, std::string header, const std::vector<std::string_view>& words,
                  std::string_view oldest_last) {
    while (!detail::is_plain_table(path, header, words)) {
        if (header.ends_with(oldest_last)) return false;
        header.resize(header.rfind(','));
    }
    return true;
}

void write_readings(const PointResult& result, double confidence, const Sink& write) {
    const std::string parameters = cells_of(result.point, detail::paper_parameters).substr(1);
    const Json point = detail::point_json(result.point);
    const std::string end = fmt::format("{},{},{},{},{},{}{},{}\n", result.tally.trials(), result.number,
                                        csv_cell(seed_of(result)), confidence, csv_cell(point.at("start")),
                                        csv_cell(point.at("layout"), detail::longest_repeated_cell),
                                        cells_of(result.point, detail::added_parameters), true_density(result.point));
    const std::vector<Curve> curves = listed_curves_of(result.point, result.tally, confidence);
    for (std::size_t stop = 0; stop < result.tally.observed.at.size(); ++stop) {
        std::string rows;
        for (const Curve& curve : curves) {
            const Reading& reading = curve.readings[stop];
            rows += fmt::format("{},{},{},{},", parameters, reading.t, name_of(curve.observable),
                                csv_cell(detail::or_null(curve.track)));
            for (const auto& [name, statistic] : detail::reading_fields)
                rows += csv_cell(detail::or_null(reading.*statistic)) + ",";
            rows += end;
        }
        write(rows);
    }
}

void write_readings_csv(const Results& results, const Sink& write) {
    write(readings_header() + "\n");
    for (const PointResult& result : results.points) write_readings(result, results.confidence, write);
}

void write_times_csv(const Results& results, const Sink& write) {
    if (!results.points.empty()) write(summary_header(results.points.front()) + "\n");
    for (const PointResult& result : results.points)
        write(detail::csv_row(summary_row(result, results.confidence)) + "\n");
}

}  // namespace

std::string detail::csv_header(const Json& fields) {
    std::vector<std::string> names;
    for (const auto& field : fields.items()) names.push_back(field.key());
    return fmt::to_string(fmt::join(names, ","));
}

std::string detail::csv_row(const Json& fields, std::size_t longest) {
    std::vector<std::string> cells;
    for (const Json& value : fields) cells.push_back(csv_cell(value, longest));
    return fmt::to_string(fmt::join(cells, ","));
}

std::string detail::reference_to(std::string_view cell) {
    return fmt::format("{}{}", reference_words, checksum_of(cell));
}

bool detail::is_reference(std::string_view cell) { return cell.starts_with(reference_words); }

bool detail::is_summary_column(std::string_view name) {
    const std::string names = fmt::format(",{},{},", summary_header({{}, {}, summarise({}), {}}), readings_header());
    const bool is_quantile = name.size() > 1 && name[0] == 'q' && is_digit(name[1]);
    return is_quantile || names.find(fmt::format(",{},", name)) != std::string::npos;
}

bool detail::is_summary_csv(const std::filesystem::path& path) {
    std::vector<std::string> doubts;
    for (const Doubt::Cause cause : all_doubt_causes) {
        for (const bool may_need_more : {false, true}) {
            const std::string text = describe(Doubt{cause, 0, may_need_more});
            doubts.push_back(text.substr(0, text.rfind('0')));
        }
    }
    std::vector<std::string_view> words{"density", "locusts",    "two-segments", "layout",
                                        "plain",   "controlled", "inf",          reference_words};
    words.insert(words.end(), goal_names.begin(), goal_names.end());
    words.insert(words.end(), doubts.begin(), doubts.end());
    std::ranges::copy(observable_names(), std::back_inserter(words));
    // Longest first, since "local" begins "local_order".
    std::ranges::sort(words, std::greater{}, &std::string_view::size);
    return is_own_table(path, readings_header(), words, ",point") ||
           is_own_table(path, summary_header({{}, {}, summarise({}), {}}), words, ",point");
}

bool detail::is_histograms_csv(const std::filesystem::path& path) {
    return is_own_table(path, histograms_header(), {"inf"}, ",count");
}

std::string quantile_name(double share) {
    if (share == 0.5) return "median";
    // The shortest form with its point moved, since 100 * share may round to another number.
    std::string digits = fmt::format("{}", share);
    if (!digits.starts_with("0.")) return fmt::format("q{:.15g}", 100 * share);
    digits = digits.substr(2) + (digits.size() == 3 ? "0" : "");
    if (digits.size() > 2) digits.insert(2, ".");
    return "q" + digits.substr(digits.front() == '0' ? 1 : 0);
}

void write_summary_csv(const Results& results, const Sink& write) {
    detail::by_kind(detail::kind_of(results), write_times_csv, write_readings_csv)(results, write);
}

void write_histograms_csv(const Results& results, const Sink& write) {
    write(histograms_header() + "\n");
    for (const PointResult& result : results.points) {
        const std::string start = fmt::format("{}{},", result.number, cells_of(result.point, detail::paper_parameters));
        const std::string end =
            fmt::format(",{}{}\n", csv_cell(seed_of(result)), cells_of(result.point, detail::added_parameters));
        std::string rows;
        for (const Bin& bin : result.tally.histogram) {
            rows.append(start).append(fmt::format_int(bin.steps).c_str()).push_back(',');
            rows.append(fmt::format_int(bin.count).c_str()).append(end);
        }
        write(rows);
    }
}

}  // namespace ringmarch
