#include "tables/curves_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringmarch/curves.hpp"
#include "schema/rows.hpp"
#include "tables/columns.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

/// The mean, the standard error and the interval, to two digits of the interval's width.
std::vector<std::string> cells_of(const Reading& reading) {
    if (!reading.mean) return {"-", "-", "-"};
    const double low = reading.ci_low.value_or(0);
    const double high = reading.ci_high.value_or(0);
    if (low == high) return {fmt::format("{:.12g}", *reading.mean), reading.se ? "0" : "-", "-"};
    const int decimals = decimals_for((high - low) / 2);
    const auto text = [decimals](double value) { return fmt::format("{:.{}f}", value, decimals); };
    return {text(*reading.mean), text(reading.se.value_or(0)), text(low) + " to " + text(high)};
}

}  // namespace

void write_curves(const Results& results, const Sink& write) {
    const TableRows table = rows_of(results);
    for (std::size_t row = 0; row < table.points.size(); ++row) {
        const PointResult& result = results.points[table.points[row]];
        std::string labels;
        for (const auto& [name, text] : table.labels[row]) labels += label_text(fmt::format("; {} {}", name, text));
        const bool is_alone = results.points.size() == 1 && result.number == 0;
        write(fmt::format("{}point{}: {}; {} trial{}{}\n\n", row == 0 ? "" : "\n",
                          is_alone ? "" : fmt::format(" {}", result.number), point_text(result.point),
                          with_commas(result.tally.trials()), result.tally.trials() == 1 ? "" : "s", labels));
        Rows rows{{"observable", "track", "t", "mean", "se", interval_name(results)}};
        for (const Curve& curve : listed_curves_of(result.point, result.tally, results.confidence)) {
            const std::string track = curve.track ? fmt::to_string(curve.track.value_or(0)) : "";
            for (const Reading& reading : curve.readings) {
                rows.push_back({std::string(name_of(curve.observable)), track, fmt::to_string(reading.t)});
                std::ranges::move(cells_of(reading), std::back_inserter(rows.back()));
            }
        }
        write_columns(rows, write, 1);
    }
}

}  // namespace ringmarch::detail
