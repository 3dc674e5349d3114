#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "text/json.hpp"

namespace ringmarch::detail {

/// Reads the sensors of some GPUs a few times a second, for as long as it lives. It goes through the NVML library of
/// their driver, which is loaded at run time, so the program needs it nowhere.
class SensorLog {
  public:
    /// The worst that each GPU showed over some time, with the fields of a record's `sensors`. Clocks count only while
    /// it was busy, errors only if they were new, and what a GPU does not tell is null.
    using Health = std::map<int, Json>;

    explicit SensorLog(const std::vector<int>& devices);
    SensorLog(const SensorLog&) = delete;
    SensorLog& operator=(const SensorLog&) = delete;
    ~SensorLog();

    /// Why there are no readings of GPUs that are in use; otherwise empty.
    [[nodiscard]] const std::string& problem() const { return problem_; }
    /// Since the last call.
    Health take_lap();
    /// Since the start.
    Health whole();

  private:
    void sample();

    void* library_ = nullptr;
    std::string problem_;
    std::map<int, std::string> addresses_;  ///< NVML numbers GPUs in its own way, and ignores CUDA_VISIBLE_DEVICES.
    std::mutex mutex_;
    std::map<std::pair<int, int>, std::uint64_t> errors_;  ///< The last count, by GPU and kind.
    Health lap_;
    Health whole_;
    std::condition_variable_any woken_;
    std::jthread sampler_;
};

}  // namespace ringmarch::detail
