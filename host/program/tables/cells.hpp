#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringmarch/results.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

using Rows = std::vector<std::vector<std::string>>;

std::string or_dash(std::optional<std::uint64_t> count);

/// As many as show two digits of it.
int decimals_for(double half_width);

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

}  // namespace ringmarch::detail
