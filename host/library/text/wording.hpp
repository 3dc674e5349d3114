#pragma once

/// Numbers in words, for warnings, tables and plots.

#include <cstdint>
#include <string>

namespace ringmarch::detail {

/// "1,000,000".
std::string with_commas(std::uint64_t count);

/// "12.3 M", for rates.
std::string with_prefix(double value);

/// "95%", for a confidence.
std::string level_in_words(double confidence);

std::string percent(double part, double whole);

}  // namespace ringmarch::detail
