#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "frontend/progress_text.hpp"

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

/// Progress for work that has stages and no count of trials: once it has taken some seconds, a line on standard error
/// now and then says what it is doing.
class StageReport {
  public:
    explicit StageReport(ProgressStyle style);

    void begin(std::string stage);

  private:
    void tell_now_and_then(const std::stop_token& stop);

    std::mutex mutex_;
    std::string stage_;
    std::jthread teller_;
};

}  // namespace ringmarch::detail
