#include "tables/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ringmarch::detail {

std::string or_dash(std::optional<std::uint64_t> count) { return count ? fmt::to_string(*count) : "-"; }

std::string to_interval_digits(std::optional<double> value, const Summary& summary) {
    if (!value) return "-";
    const double half_width = summary.ci_high.value_or(0) - summary.mean.value_or(0);
    const int decimals =
        half_width > 0 ? std::clamp(1 - static_cast<int>(std::floor(std::log10(half_width))), 0, 9) : 0;
    return fmt::format("{:.{}f}", *value, decimals);
}

std::string interval_name(const Results& results) { return fmt::format("{:.6g}% interval", 100 * results.confidence); }

void write_columns(const Rows& rows, const Sink& write, std::size_t left_aligned) {
    std::vector<std::size_t> widths;
    for (const std::vector<std::string>& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], row[column].size());
    }
    for (const std::vector<std::string>& row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += (column > 0 ? "  " : "") + (column < left_aligned ? row[column] + padding : padding + row[column]);
        }
        write(line.substr(0, line.find_last_not_of(' ') + 1) + "\n");
    }
}

}  // namespace ringmarch::detail
