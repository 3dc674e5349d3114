#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/point_fields.hpp"
#include "ringmarch/formats.hpp"
#include "store/codec.hpp"

namespace ringmarch {
namespace {

using detail::Json;

/// No field needs quoting: the only text of a user's is a layout, which is checked to be `>`, `<`, `.` and `/`.
std::string csv_cell(const Json& value) {
    if (value.is_null()) return "";
    if (value.is_string()) return value.get<std::string>();
    if (value.is_array()) return fmt::format("{}", fmt::join(value.get<std::vector<std::uint64_t>>(), " "));
    return value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump();
}

}  // namespace

void write_summary_csv(const Results& results, const Sink& write) {
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        Json fields = detail::fields_of(results.points[index]);
        fields["point"] = index;
        std::vector<std::string> names;
        std::vector<std::string> cells;
        for (const auto& [name, value] : fields.items()) {
            names.push_back(name);
            cells.push_back(csv_cell(value));
        }
        if (index == 0) write(fmt::format("{}\n", fmt::join(names, ",")));
        write(fmt::format("{}\n", fmt::join(cells, ",")));
    }
}

void write_histograms_csv(const Results& results, const Sink& write) {
    constexpr std::array names{"n", "k", "density", "locusts", "q", "p", "r"};
    write(fmt::format("point,{},T,count\n", fmt::join(names, ",")));
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        const PointResult& result = results.points[index];
        const Json fields = detail::point_json(result.point);
        std::string start = fmt::format("{},", index);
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
