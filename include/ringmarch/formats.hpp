#pragma once

/// Results for other programs, exactly as the command prints them and a store holds them.

#include <string>

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch {

void write_json(const Results& results, const Sink& write);
/// A row for each point; or of observations, for each point, step and curve.
void write_summary_csv(const Results& results, const Sink& write);
void write_histograms_csv(const Results& results, const Sink& write);

/// A JSON object of the fields that name a point in those results.
std::string json_text(const Point& point);

}  // namespace ringmarch
