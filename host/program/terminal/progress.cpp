#include "terminal/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <utility>

#include "system/stopwatch.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {
namespace {

constexpr const char* wipe_line = "\r\x1b[K";

/// A line that wraps could not be redrawn.
std::size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressReport::ProgressReport(ProgressStyle style)
    : is_on_(style != ProgressStyle::off), draws_bar_(style == ProgressStyle::on && isatty(STDERR_FILENO) != 0) {}

void ProgressReport::wipe() const {
    if (draws_bar_ && shown_at_ > 0) std::fputs(wipe_line, stderr);
}

void ProgressReport::show(const Progress& progress) {
    constexpr double redraw_seconds = 0.2;
    if (!is_on_ || progress.seconds < (draws_bar_ ? shown_at_ + redraw_seconds : next_log_seconds(shown_at_))) return;
    if (draws_bar_) {
        std::fputs((wipe_line + progress_line(progress).substr(0, terminal_columns() - 1)).c_str(), stderr);
    } else {
        tell(log_line(progress));
    }
    shown_at_ = progress.seconds;
}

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
