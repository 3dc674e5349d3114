#pragma once

/// Numbers in words, for warnings, tables and plots.

#include <cstdint>
#include <string>

namespace ringmarch::detail {

/// "1,000,000".
std::string with_commas(std::uint64_t count);

/// "12.3 M", for rates.
std::string with_prefix(double value);

/// A parameter's value for people. The twelve digits of a log range's points are cut to so many.
std::string value_in_words(double value, int digits = 6);
/// "95%", for a confidence.
std::string level_in_words(double confidence);

std::string percent(double part, double whole);

}  // namespace ringmarch::detail
