#include "formats/csv.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/point_fields.hpp"
#include "ringmarch/formats.hpp"
#include "store/codec.hpp"
#include "system/checksum.hpp"
#include "text/plain_table.hpp"

namespace ringmarch {
namespace {

using detail::Json;

constexpr std::string_view histograms_header = "point,n,k,density,locusts,q,p,r,T,count";
constexpr std::string_view reference_words = "whole in the JSON and the store: CRC-32 ";

/// Excel holds no more in a cell, and Python's reader refuses four times as much.
std::string fitted(std::string cell) {
    constexpr std::size_t longest_cell = 32'767;
    return cell.size() <= longest_cell ? std::move(cell)
                                       : fmt::format("{}{}", reference_words, detail::checksum_of(cell));
}

/// No field needs quoting: the only text of a user's is a layout, which is checked to be `>`, `<`, `.` and `/`.
std::string csv_cell(const Json& value) {
    if (value.is_null()) return "";
    if (value.is_string()) return fitted(value.get<std::string>());
    if (value.is_array()) return fitted(fmt::format("{}", fmt::join(value.get<std::vector<std::uint64_t>>(), " ")));
    return value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump();
}

Json summary_row(const PointResult& result) {
    Json fields = detail::first_fields_of(result);
    fields["point"] = result.number;
    fields.update(detail::later_fields_of(result));
    return fields;
}

std::string summary_header() {
    const Json fields = summary_row({});
    std::vector<std::string> names;
    for (const auto& field : fields.items()) names.push_back(field.key());
    return fmt::to_string(fmt::join(names, ","));
}

}  // namespace

bool detail::is_summary_csv(const std::filesystem::path& path) {
    const std::string header = summary_header();
    const auto has_columns = [&](std::string_view columns) {
        return is_plain_table(path, columns,
                              {"local", "global", "density", "locusts", "two-segments", "layout", "plain", "controlled",
                               reference_words});
    };
    // Release 1.0.0 wrote only the columns before this one.
    return has_columns(header) || has_columns(header.substr(0, header.find(",estimator")));
}

bool detail::is_histograms_csv(const std::filesystem::path& path) {
    return is_plain_table(path, histograms_header, {});
}

void write_summary_csv(const Results& results, const Sink& write) {
    if (!results.points.empty()) write(summary_header() + "\n");
    for (const PointResult& result : results.points) {
        std::vector<std::string> cells;
        for (const Json& value : summary_row(result)) cells.push_back(csv_cell(value));
        write(fmt::format("{}\n", fmt::join(cells, ",")));
    }
}

void write_histograms_csv(const Results& results, const Sink& write) {
    constexpr std::array names{"n", "k", "density", "locusts", "q", "p", "r"};
    write(fmt::format("{}\n", histograms_header));
    for (const PointResult& result : results.points) {
        const Json fields = detail::point_json(result.point);
        std::string start = fmt::format("{},", result.number);
        for (const char* name : names) start += csv_cell(fields.at(name)) + ",";
        std::string rows;
        for (const Bin& bin : result.tally.histogram) {
            rows.append(start).append(fmt::format_int(bin.steps).c_str()).push_back(',');
            rows.append(fmt::format_int(bin.count).c_str()).push_back('\n');
        }
        write(rows);
    }
}

}  // namespace ringmarch
