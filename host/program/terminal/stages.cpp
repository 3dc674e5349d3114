#include "terminal/stages.hpp"

#include <fmt/format.h>

#include <utility>

#include "system/stopwatch.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {

StageReport::StageReport(ProgressStyle style) {
    if (style != ProgressStyle::off)
        teller_ = std::jthread([this](const std::stop_token& stop) { tell_now_and_then(stop); });
}

void StageReport::begin(std::string stage) {
    const std::scoped_lock lock(mutex_);
    stage_ = std::move(stage);
}

void StageReport::tell_now_and_then(const std::stop_token& stop) {
    const Stopwatch clock;
    std::condition_variable_any stopping;
    std::unique_lock lock(mutex_);
    std::string told;
    double told_at = 0;
    while (!stopping.wait_for(lock, stop, std::chrono::seconds(2), [&] { return stop.stop_requested(); })) {
        if (stage_ == told && clock.seconds() < next_log_seconds(told_at)) continue;
        told = stage_;
        told_at = clock.seconds();
        tell(fmt::format("{}, after {:.0f} s", told, told_at));
    }
}

}  // namespace ringmarch::detail
