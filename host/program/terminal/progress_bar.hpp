#pragma once

#include <string>

#include "ringmarch/hooks.hpp"

namespace ringmarch::detail {

std::string progress_line(const Progress& progress);

/// One line on standard error, if that is a terminal. It is wiped at the end.
class ProgressBar {
  public:
    ProgressBar();
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    void show(const Progress& progress);

  private:
    bool on_terminal_;
    double drawn_at_ = 0;
};

}  // namespace ringmarch::detail
