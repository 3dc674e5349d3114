#include "diagnostics/busy_time.hpp"

#include <algorithm>
#include <map>

#include "engines/fleet.hpp"

namespace ringmarch::detail {

double seconds_covered(std::vector<TimeSpan> spans) {
    std::ranges::sort(spans, {}, &TimeSpan::begin);
    double covered = 0;
    double reached = 0;
    for (const auto& [begin, end] : spans) {
        covered += std::max(0.0, end - std::max(begin, reached));
        reached = std::max(reached, end);
    }
    return covered;
}

std::optional<double> take_busy_share(const Fleet& fleet, double seconds) {
    std::map<int, std::vector<TimeSpan>> by_device;
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        if (auto* const stream = dynamic_cast<BatchEngine*>(engine.get()))
            std::ranges::copy(stream->take_busy_spans(), std::back_inserter(by_device[stream->device()]));
    }
    if (by_device.empty()) return std::nullopt;
    double busy = 0;
    for (const auto& [device, spans] : by_device) busy += seconds_covered(spans);
    return busy / static_cast<double>(by_device.size()) / seconds;
}

}  // namespace ringmarch::detail
