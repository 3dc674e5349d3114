#pragma once

/// Results, fits, stores and traces as text for people.

#include "commands/arguments.hpp"
#include "replay/replay.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "ringmarch/version.hpp"

namespace ringmarch::detail {

using Rows = std::vector<std::vector<std::string>>;

std::string or_dash(std::optional<std::uint64_t> count);

/// As many as show two digits of it.
inline int decimals_for(double half_width) {
    return half_width > 0 ? std::max(1 - static_cast<int>(std::floor(std::log10(half_width))), 0) : 0;
}

/// With the decimals that the summary's interval supports; "-" for nothing.
std::string to_interval_digits(std::optional<double> value, const Summary& summary);

// Cells, each "-" for nothing.
/// The mean, or where it has only a lower limit "over 9,800".
std::string mean_text(const Summary& summary);
/// For a density that the two locusts of each track raise noticeably; otherwise empty.
std::string true_density_text(const Point& point);
/// `describe`, with that.
std::string point_text(const Point& point);
std::string bound_text(const Point& point);
std::string gain_text(const Summary& summary);
std::string interval_text(const Summary& summary);
std::string interval_text(const Quantile& quantile);

/// "95% interval".
std::string interval_name(const Results& results);

/// On one line, and with nothing that a terminal would obey.
std::string label_text(std::string_view label);

/// Right-aligns the cells in columns, but for the first `left_aligned`.
void write_columns(const Rows& rows, const Sink& write, std::size_t left_aligned = 0);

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
