// JSON and CSV, which share one list of fields.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

#include "model/bounds.hpp"
#include "results/report.hpp"
#include "ringmarch/version.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

constexpr int results_format = 1;

/// Past 64 bits, which takes days of jumping at the smallest p, JSON readers would round it anyway.
Json steps_json(StepCount steps) {
    if (steps > std::numeric_limits<std::uint64_t>::max()) return static_cast<double>(steps);
    return static_cast<std::uint64_t>(steps);
}

Json fields_of(const ReportedPoint& reported) {
    const Tally& tally = reported.tally;
    const Summary& summary = reported.summary;
    Json fields = point_json(reported.point);
    fields.update({{"trials", tally.trials()},
                   {"finished", tally.finished},
                   {"never", tally.never},
                   {"censored", tally.censored},
                   {"clockwise", tally.clockwise},
                   {"steps", steps_json(tally.steps)},
                   {"mean", or_null(summary.mean)},
                   {"stddev", or_null(summary.stddev)},
                   {"se", or_null(summary.se)},
                   {"ci_low", or_null(summary.ci_low)},
                   {"ci_high", or_null(summary.ci_high)},
                   {"median", or_null(summary.median)},
                   {"q90", or_null(summary.q90)},
                   {"q99", or_null(summary.q99)},
                   {"longest_trial", tally.longest ? Json(tally.longest->trial) : Json(nullptr)},
                   {"longest_seed", tally.longest ? Json(tally.longest->seed) : Json(nullptr)},
                   {"bound", or_null(paper_bound(reported.point))},
                   {"seeds", reported.seeds}});
    return fields;
}

/// No field needs quoting: the only text of a user's is a layout, which is checked to be `>`, `<`, `.` and `/`.
std::string csv_cell(const Json& value) {
    if (value.is_null()) return "";
    if (value.is_string()) return value.get<std::string>();
    if (value.is_array()) return fmt::format("{}", fmt::join(value.get<std::vector<std::uint64_t>>(), " "));
    return value.is_number_float() ? fmt::format("{}", value.get<double>()) : value.dump();
}

}  // namespace

void write_json(const Report& report, const Sink& write) {
    const std::vector<std::uint64_t>& seeds = report.seeds();
    const Json frame{{"format", results_format},
                     {"version", version()},
                     {"stream", stream_version},
                     {"seed", seeds.size() == 1 ? Json(seeds.front()) : Json(nullptr)},
                     {"seeds", seeds},
                     {"backend", report.info().backend},
                     {"seconds", report.info().seconds},
                     {"confidence", report.info().confidence},
                     {"points", Json::array()}};
    // The points go into the frame's last list one at a time; a whole sweep's histograms would be large as a tree.
    const std::string text = frame.dump();
    const std::size_t inside_list = text.rfind(']');
    write(text.substr(0, inside_list));
    for (const ReportedPoint& reported : report.points()) {
        Json fields = fields_of(reported);
        Json& histogram = fields["histogram"] = Json::array();
        for (const Bin& bin : reported.tally.histogram) histogram.emplace_back(Json::array_t{bin.steps, bin.count});
        write(&reported == report.points().data() ? "\n" : ",\n");
        write(fields.dump());
    }
    write("\n" + text.substr(inside_list) + "\n");
}

void write_summary_csv(const Report& report, const Sink& write) {
    for (std::size_t index = 0; index < report.points().size(); ++index) {
        Json fields = fields_of(report.points()[index]);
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

void write_histograms_csv(const Report& report, const Sink& write) {
    constexpr std::array names{"n", "k", "density", "locusts", "q", "p", "r"};
    write(fmt::format("point,{},T,count\n", fmt::join(names, ",")));
    for (std::size_t index = 0; index < report.points().size(); ++index) {
        const ReportedPoint& reported = report.points()[index];
        const Json fields = point_json(reported.point);
        std::string start = fmt::format("{},", index);
        for (const char* name : names) start += csv_cell(fields.at(name)) + ",";
        std::string rows;
        for (const Bin& bin : reported.tally.histogram) {
            rows.append(start).append(fmt::format_int(bin.steps).c_str()).push_back(',');
            rows.append(fmt::format_int(bin.count).c_str()).push_back('\n');
        }
        write(rows);
    }
}

}  // namespace ringmarch::detail
