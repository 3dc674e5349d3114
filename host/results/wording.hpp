#pragma once

/// Points and numbers in words, for tables, warnings and plots.

#include <string>
#include <vector>

#include "ringmarch/point.hpp"
#include "ringmarch/summary.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

/// "density 0.1", "75 locusts" and so on.
std::string describe_start(const Point& point);

/// "n = 30, k = 5, density 0.1, q = 1, p = 0.02, r = 0".
std::string describe(const Point& point);

/// "1,000,000".
std::string with_commas(std::uint64_t count);

/// "12.3 M", for rates.
std::string with_prefix(double value);

std::string percent(double part, double whole);

/// With the decimals that the summary's interval supports; "-" for nothing.
std::string to_interval_digits(std::optional<double> value, const Summary& summary);

/// Right-aligns the cells in columns, but for the first `left_aligned`.
void write_columns(const std::vector<std::vector<std::string>>& rows, const Sink& write, std::size_t left_aligned = 0);

}  // namespace ringmarch::detail
