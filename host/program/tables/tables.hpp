#pragma once

/// Results, fits, stores and traces as text for people.

#include "commands/arguments.hpp"
#include "replay/replay.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "ringmarch/version.hpp"

namespace ringmarch::detail {

using Rows = std::vector<std::vector<std::string>>;

inline std::string or_dash(std::optional<std::uint64_t> count) { return count ? fmt::to_string(*count) : "-"; }

/// As many as show two digits of it.
inline int decimals_for(double half_width) {
    return half_width > 0 ? std::max(1 - static_cast<int>(std::floor(std::log10(half_width))), 0) : 0;
}

/// With the decimals that the summary's interval supports; "-" for nothing.
inline std::string to_interval_digits(std::optional<double> value, const Summary& summary) {
    if (!value) return "-";
    const double above = summary.ci_high.value_or(0) - summary.mean.value_or(0);
    const double below = summary.mean.value_or(0) - summary.ci_low.value_or(0);
    const double half_width = summary.doubt && below > 0 ? std::min(above, below) : above;
    return fmt::format("{:.{}f}", *value, std::min(decimals_for(half_width), 9));
}

// Cells, each "-" for nothing.
/// The mean, or where it has only a lower limit "over 9,800".
inline std::string mean_text(const Summary& summary) {
    if (summary.mean || !summary.ci_low) return to_interval_digits(summary.mean, summary);
    const double low = *summary.ci_low;
    const double unit = low > 0 ? std::pow(10, std::floor(std::log10(low)) - 1) : 1;
    const double rounded = std::floor(low / unit) * unit;
    return "over " + (low < 10 ? fmt::format("{:.2g}", rounded) : with_commas(std::llround(rounded)));
}

/// For a density that the two locusts of each track raise noticeably; otherwise empty.
inline std::string true_density_text(const Point& point) {
    const std::optional<double> density = density_of(point);
    const double filled = density ? true_density(point) : 0;
    return filled > 1.005 * density.value_or(0) ? fmt::format("{:.3g}", filled) : "";
}

/// `describe`, with that.
inline std::string point_text(const Point& point) {
    std::string words = describe(point);
    if (const std::string filled = true_density_text(point); !filled.empty())
        words.insert(words.find(',', words.find("density")), fmt::format(" (truly {})", filled));
    return words;
}

inline std::string bound_text(const Point& point) {
    const std::optional<double> bound = paper_bound(point);
    return bound ? fmt::format("{:.1f}", *bound) : "-";
}

inline std::string gain_text(const Summary& summary) {
    if (!summary.gain) return "-";
    return *summary.gain < 100 ? fmt::format("{:.1f}", *summary.gain)
                               : with_commas(static_cast<std::uint64_t>(*summary.gain));
}

inline std::string interval_text(const Summary& summary) {
    if (!summary.ci_high) return "-";
    return fmt::format("{} to {}", to_interval_digits(summary.ci_low, summary),
                       to_interval_digits(summary.ci_high, summary));
}

inline std::string interval_text(const Quantile& quantile) {
    if (!quantile.ci_low) return "-";
    return quantile.ci_high ? fmt::format("{} to {}", *quantile.ci_low, *quantile.ci_high)
                            : fmt::format("{} or more", *quantile.ci_low);
}

/// "95% interval".
inline std::string interval_name(const Results& results) { return level_in_words(results.confidence) + " interval"; }

/// On one line, and with nothing that a terminal would obey.
inline std::string label_text(std::string_view label) {
    std::string text = without_controls(label);
    std::ranges::replace_if(text, [](char symbol) { return symbol == '\n' || symbol == '\t'; }, ' ');
    return text;
}

/// Right-aligns the cells in columns, but for the first `left_aligned`.
inline void write_columns(const Rows& rows, const Sink& write, std::size_t left_aligned = 0) {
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

/// Each curve with its turns and values, and then the ratios and crossings.
void write_fit_table(const Fit& fitted, const Sink& write);

/// One point in full with its histogram, or a row for each point of a sweep; or the curves of `observe`.
void write_table(const Results& results, const Sink& write);

void write_history(const std::vector<HistoryEntry>& history, const Sink& write);
/// A line for each point that differs, and then the verdict.
void write_verification(const Verification& verification, const Sink& write);

/// Bins of one round width.
struct CoarseHistogram {
    std::uint64_t first = 0;
    std::uint64_t width = 1;
    std::vector<std::uint64_t> counts;
    std::uint64_t beyond = 0;  ///< The tail past the last bin.
};

/// About `most_bins` bins or fewer, which hold at least the `covered` share of the finished trials. Needs one.
CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered);

/// All that is known of T at the first point, with its histogram.
void write_one_point(const Results& results, const Sink& write);

/// For each point of an observation, its curves one below the other.
void write_curves(const Results& results, const Sink& write);

void write_trace_text(const TraceRequest& request, const Sink& write);
void write_trace_json(const TraceRequest& request, const Sink& write, void (*flush)());

}  // namespace ringmarch::detail
