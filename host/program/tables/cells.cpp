#include "tables/tables.hpp"

namespace ringmarch::detail {

std::string or_dash(std::optional<std::uint64_t> count) { return count ? fmt::to_string(*count) : "-"; }

std::string to_interval_digits(std::optional<double> value, const Summary& summary) {
    if (!value) return "-";
    const double above = summary.ci_high.value_or(0) - summary.mean.value_or(0);
    const double below = summary.mean.value_or(0) - summary.ci_low.value_or(0);
    const double half_width = summary.doubt && below > 0 ? std::min(above, below) : above;
    return fmt::format("{:.{}f}", *value, std::min(decimals_for(half_width), 9));
}

std::string mean_text(const Summary& summary) {
    if (summary.mean || !summary.ci_low) return to_interval_digits(summary.mean, summary);
    const double low = *summary.ci_low;
    const double unit = low > 0 ? std::pow(10, std::floor(std::log10(low)) - 1) : 1;
    const double rounded = std::floor(low / unit) * unit;
    return "over " + (low < 10 ? fmt::format("{:.2g}", rounded) : with_commas(std::llround(rounded)));
}

std::string true_density_text(const Point& point) {
    const std::optional<double> density = density_of(point);
    const double filled = density ? true_density(point) : 0;
    return filled > 1.005 * density.value_or(0) ? fmt::format("{:.3g}", filled) : "";
}

std::string point_text(const Point& point) {
    std::string words = describe(point);
    if (const std::string filled = true_density_text(point); !filled.empty())
        words.insert(words.find(',', words.find("density")), fmt::format(" (truly {})", filled));
    return words;
}

std::string bound_text(const Point& point) {
    const std::optional<double> bound = paper_bound(point);
    return bound ? fmt::format("{:.1f}", *bound) : "-";
}

std::string gain_text(const Summary& summary) {
    if (!summary.gain) return "-";
    return *summary.gain < 100 ? fmt::format("{:.1f}", *summary.gain)
                               : with_commas(static_cast<std::uint64_t>(*summary.gain));
}

std::string interval_text(const Summary& summary) {
    if (!summary.ci_high) return "-";
    return fmt::format("{} to {}", to_interval_digits(summary.ci_low, summary),
                       to_interval_digits(summary.ci_high, summary));
}

std::string interval_text(const Quantile& quantile) {
    if (!quantile.ci_low) return "-";
    return quantile.ci_high ? fmt::format("{} to {}", *quantile.ci_low, *quantile.ci_high)
                            : fmt::format("{} or more", *quantile.ci_low);
}

std::string interval_name(const Results& results) { return level_in_words(results.confidence) + " interval"; }

std::string label_text(std::string_view label) {
    std::string text = without_controls(label);
    std::ranges::replace_if(text, [](char symbol) { return symbol == '\n' || symbol == '\t'; }, ' ');
    return text;
}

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
