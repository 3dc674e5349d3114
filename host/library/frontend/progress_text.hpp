#pragma once

#include "ringmarch/hooks.hpp"
#include "schema/options.hpp"

namespace ringmarch::detail {

inline std::string duration_text(double seconds) {
    if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
    if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
    if (seconds < 200'000) return fmt::format("{:.1f} h", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86'400);
}

inline double share_of(const Progress& progress) {
    return progress.share_done.value_or(progress.trials_done /
                                        std::max(1.0, progress.trials_done + progress.trials_left));
}

/// The rate, the time left and the points done, each after `gap`.
inline std::string figures_of(const Progress& progress, std::string_view gap) {
    std::string figures;
    if (const double share = share_of(progress); share > 0) {
        figures =
            fmt::format("{0}{1} trials/s{0}{2}{3} left", gap, with_prefix(progress.trials_done / progress.seconds),
                        progress.open_ended ? "about " : "", duration_text(progress.seconds * (1 - share) / share));
    }
    if (progress.points > 1) figures += fmt::format("{}{}/{} points", gap, progress.points_done, progress.points);
    return figures;
}

/// With a bar, for a terminal.
inline std::string progress_line(const Progress& progress) {
    constexpr double bar_length = 20;
    const double share = share_of(progress);
    const std::string bar(static_cast<std::size_t>(share * bar_length), '#');
    return fmt::format("[{:.<20}] {:3.0f}%{}", bar, std::floor(100 * share), figures_of(progress, "  "));
}

/// In words, for a log.
inline std::string log_line(const Progress& progress) {
    const double share = share_of(progress);
    return fmt::format("{:.1f}% done after {}{}{}", std::floor(1000 * share) / 10,
                       duration_text(std::floor(progress.seconds)), share > 0 ? "" : ", time left not yet known",
                       figures_of(progress, ", "));
}

/// When a log gets its next line, after one at `seconds` from the start.
inline double next_log_seconds(double seconds) {
    // Some 20 lines in an hour, and 30 in a day.
    return 10 + 1.25 * seconds;
}

enum class ProgressStyle : std::uint8_t { on, log, off };

inline ProgressStyle read_progress_style(const Settings& settings) {
    return read_choice<ProgressStyle>(settings, "progress").value_or(ProgressStyle::on);
}

}  // namespace ringmarch::detail
