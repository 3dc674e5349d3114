#pragma once

#include <string>

#include "experiment/scheduler.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {

/// `open_ended` says that more trials may be asked for, so that the time left is a lower limit.
std::string progress_line(const Progress& progress, double seconds, bool open_ended);

/// One line on standard error, if that is a terminal. It is wiped at the end.
class ProgressBar {
  public:
    explicit ProgressBar(bool open_ended);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    void show(const Progress& progress);

  private:
    bool open_ended_;
    bool on_terminal_;
    bool drawn_ = false;
    Stopwatch since_start_;
    Stopwatch since_drawn_;
};

}  // namespace ringmarch::detail
