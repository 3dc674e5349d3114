#include "results/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text/strings.hpp"

namespace ringmarch::detail {

std::string describe_start(const Point& point) {
    if (const auto* density = std::get_if<Density>(&point.start)) return fmt::format("density {}", density->chance);
    if (const auto* locusts = std::get_if<Locusts>(&point.start)) return fmt::format("{} locusts", locusts->count);
    if (const auto* segments = std::get_if<TwoSegments>(&point.start))
        return fmt::format("two segments of {}", segments->count);
    return "layout " + excerpt(std::get<Layout>(point.start).text);
}

std::string describe(const Point& point) {
    return fmt::format("n = {}, k = {}, {}, q = {}, p = {}, r = {}", point.n, point.k, describe_start(point), point.q,
                       point.p, point.r);
}

std::string with_commas(std::uint64_t count) {
    std::string text = fmt::format("{}", count);
    for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
    return text;
}

std::string with_prefix(double value) {
    for (const char* prefix : {"", " k", " M", " G", " T"}) {
        if (value < 999.5) return fmt::format("{:.3g}{}", value, prefix);
        value /= 1000;
    }
    return fmt::format("{:.0f} P", value);
}

std::string percent(double part, double whole) {
    const double share = 100 * part / whole;
    if (part < whole && share >= 99.95) return "over 99.9%";
    return fmt::format("{:.3g}%", share);
}

std::string to_interval_digits(std::optional<double> value, const Summary& summary) {
    if (!value) return "-";
    const double half_width = summary.ci_high.value_or(0) - summary.mean.value_or(0);
    const int decimals =
        half_width > 0 ? std::clamp(1 - static_cast<int>(std::floor(std::log10(half_width))), 0, 9) : 0;
    return fmt::format("{:.{}f}", *value, decimals);
}

void write_columns(const std::vector<std::vector<std::string>>& rows, const Sink& write, std::size_t left_aligned) {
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
