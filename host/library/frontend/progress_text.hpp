#pragma once

#include <cstdint>
#include <string>

#include "ringmarch/hooks.hpp"
#include "ringmarch/settings.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// With a bar, for a terminal.
std::string progress_line(const Progress& progress);
/// In words, for a log.
std::string log_line(const Progress& progress);

/// When a log gets its next line, after one at `seconds` from the start.
inline double next_log_seconds(double seconds) {
    // Some 20 lines in an hour, and 30 in a day.
    return 10 + 1.25 * seconds;
}

enum class ProgressStyle : std::uint8_t { on, log, off };

ProgressStyle read_progress_style(const Settings& settings);

}  // namespace ringmarch::detail
