#pragma once

#include "front/progress_text.hpp"

namespace ringmarch::detail {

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
