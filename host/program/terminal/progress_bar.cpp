#include "terminal/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

constexpr const char* wipe_line = "\r\x1b[K";

std::string duration_text(double seconds) {
    if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
    if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
    if (seconds < 200'000) return fmt::format("{:.1f} h", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86'400);
}

/// A line that wraps could not be redrawn.
std::size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

std::string progress_line(const Progress& progress) {
    constexpr double bar_length = 20;
    const double share = progress.trials_done / std::max(1.0, progress.trials_done + progress.trials_left);
    const std::string bar(static_cast<std::size_t>(share * bar_length), '#');
    std::string line = fmt::format("[{:.<20}] {:3.0f}%", bar, std::floor(100 * share));
    if (progress.trials_done > 0) {
        const double rate = progress.trials_done / progress.seconds;
        line += fmt::format("  {} trials/s  {}{} left", with_prefix(rate), progress.open_ended ? "over " : "",
                            duration_text(progress.trials_left / rate));
    }
    if (progress.points > 1) line += fmt::format("  {}/{} points", progress.points_done, progress.points);
    return line;
}

ProgressBar::ProgressBar() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
    if (drawn_at_ > 0) std::fputs(wipe_line, stderr);
}

void ProgressBar::show(const Progress& progress) {
    constexpr double redraw_seconds = 0.2;
    if (!on_terminal_ || progress.seconds - drawn_at_ < redraw_seconds) return;
    const std::string line = progress_line(progress);
    std::fputs((wipe_line + line.substr(0, terminal_columns() - 1)).c_str(), stderr);
    drawn_at_ = progress.seconds;
}

}  // namespace ringmarch::detail
