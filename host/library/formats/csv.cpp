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

std::string summary_header() {
    const Json fields = detail::fields_of({});
    std::string header;
    for (const auto& field : fields.items()) header += field.key() + ",";
    return header + "point";
}

}  // namespace

bool detail::is_summary_csv(const std::filesystem::path& path) {
    return is_plain_table(path, summary_header(),
                          {"local", "global", "density", "locusts", "two-segments", "layout", reference_words});
}

bool detail::is_histograms_csv(const std::filesystem::path& path) {
    return is_plain_table(path, histograms_header, {});
}

void write_summary_csv(const Results& results, const Sink& write) {
    if (!results.points.empty()) write(summary_header() + "\n");
    for (const PointResult& result : results.points) {
        std::string row;
        for (const Json& value : detail::fields_of(result)) row += csv_cell(value) + ",";
        write(fmt::format("{}{}\n", row, result.number));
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
