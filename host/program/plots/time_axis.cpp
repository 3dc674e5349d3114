#include "plots/time_axis.hpp"

#include <fmt/format.h>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

TimeAxis::TimeAxis(Panel& panel) : confidence_(panel.confidence) {
    const std::vector<std::uint64_t>& at = panel.points.front()->tally.observed.at;
    steps_.assign(at.begin(), at.end());
    const std::vector<double> positive(steps_.begin() + (at.front() == 0 ? 1 : 0), steps_.end());
    is_log_ = panel.set_scale("x", panel.options.x_scale, wants_log_scale(positive));
    if (!is_log_ && at.back() - at.front() < 8) panel.figure.add_line("set xtics 1");
    // In full, their labels would run into each other.
    if (!is_log_ && at.back() >= 1'000'000 && at.front() < at.back() / 2) panel.figure.add_line("set format x '%.4g'");
    if (!is_log_ || at.front() > 0) return;
    if (positive.empty()) throw InputError(fmt::format("nothing to plot: t = 0 is {}", off_log_axis));
    panel.note(fmt::format("t = 0 is {}", off_log_axis));
    steps_ = positive;
}

std::vector<Reading> TimeAxis::curve(const PointResult& result, Observable observable, int track) const {
    std::vector<Reading> readings = curve_of(result.point, result.tally, observable, track, confidence_);
    readings.erase(readings.begin(), readings.end() - std::ssize(steps_));
    return readings;
}

}  // namespace ringmarch::detail
