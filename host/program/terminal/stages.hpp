#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "front/progress_text.hpp"

namespace ringmarch::detail {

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
