#pragma once

#include <cstdint>
#include <string>

#include "ringmarch/hooks.hpp"
#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// With a bar, for a terminal.
std::string progress_line(const Progress& progress);
/// In words, for a log.
std::string log_line(const Progress& progress);

/// When a log gets its next line, after one at `seconds` from the start.
double next_log_seconds(double seconds);

enum class ProgressStyle : std::uint8_t { on, log, off };

ProgressStyle read_progress_style(const Settings& settings);

/// Progress on standard error: on a terminal one line, which is wiped at the end, and elsewhere ever rarer lines.
class ProgressReport {
  public:
    explicit ProgressReport(ProgressStyle style);
    ProgressReport(const ProgressReport&) = delete;
    ProgressReport& operator=(const ProgressReport&) = delete;
    ~ProgressReport() { wipe(); }

    void show(const Progress& progress);
    /// Clears the line for other words.
    void wipe() const;

  private:
    bool is_on_;
    bool draws_bar_;
    double shown_at_ = 0;
};

}  // namespace ringmarch::detail
