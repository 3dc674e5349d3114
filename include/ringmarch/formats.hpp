#pragma once

/// Results for other programs, exactly as the command prints them and a store holds them.

#include "ringmarch/fit.hpp"
#include "ringmarch/history.hpp"
#include "ringmarch/sink.hpp"
#include "ringmarch/verify.hpp"

namespace ringmarch {

/// One object, with every point and its histogram or curves.
void write_json(const Results& results, const Sink& write);
/// A row for each point, or for each row of its table; and of observations, for each step and curve of those.
void write_summary_csv(const Results& results, const Sink& write);
/// A row for each point and T, with the number of trials that took so long.
void write_histograms_csv(const Results& results, const Sink& write);

/// All of a fit; and its values alone, in a row for each curve and x.
void write_fit_json(const Fit& fitted, const Sink& write);
void write_fit_csv(const Fit& fitted, const Sink& write);
/// A table of points, as `--points` takes it.
void write_advice_csv(const Advice& advice, const Sink& write);

/// The name of a quantile's column: "median", "q90", "q99.9".
std::string quantile_name(double share);

/// The last columns of `write_summary_csv`. A label that has the name of a figure gets "label_" before it.
std::vector<std::string> label_columns(const Results& results);

/// A JSON object of the fields that name a point in those results.
std::string json_text(const Point& point);
/// As `report --history` and `verify` print them with `--format json`.
std::string history_json_text(const std::vector<HistoryEntry>& history);
std::string verification_json_text(const Verification& verification);

}  // namespace ringmarch
