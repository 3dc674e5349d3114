#include "frontend/progress_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "schema/options.hpp"
#include "system/basics.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

std::string duration_text(double seconds) {
    if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
    if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
    if (seconds < 200'000) return fmt::format("{:.1f} h", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86'400);
}

double share_of(const Progress& progress) {
    return progress.share_done.value_or(progress.trials_done /
                                        std::max(1.0, progress.trials_done + progress.trials_left));
}

/// The rate, the time left and the points done, each after `gap`.
std::string figures_of(const Progress& progress, std::string_view gap) {
    std::string figures;
    if (const double share = share_of(progress); share > 0) {
        figures =
            fmt::format("{0}{1} trials/s{0}{2}{3} left", gap, with_prefix(progress.trials_done / progress.seconds),
                        progress.open_ended ? "about " : "", duration_text(progress.seconds * (1 - share) / share));
    }
    if (progress.points > 1) figures += fmt::format("{}{}/{} points", gap, progress.points_done, progress.points);
    return figures;
}

}  // namespace

std::string progress_line(const Progress& progress) {
    constexpr double bar_length = 20;
    const double share = share_of(progress);
    const std::string bar(static_cast<std::size_t>(share * bar_length), '#');
    return fmt::format("[{:.<20}] {:3.0f}%{}", bar, std::floor(100 * share), figures_of(progress, "  "));
}

std::string log_line(const Progress& progress) {
    const double share = share_of(progress);
    return fmt::format("{:.1f}% done after {}{}{}", std::floor(1000 * share) / 10,
                       duration_text(std::floor(progress.seconds)), share > 0 ? "" : ", time left not yet known",
                       figures_of(progress, ", "));
}

ProgressStyle read_progress_style(const Settings& settings) {
    return read_choice<ProgressStyle>(settings, "progress").value_or(ProgressStyle::on);
}

}  // namespace ringmarch::detail
