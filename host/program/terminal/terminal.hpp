#pragma once

/// The standard streams, signals and progress.

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <thread>

#include "commands/arguments.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {

/// Fills any standard stream that was closed, or the first file that is opened would receive its text.
inline void reserve_standard_streams() {
    // For reading, so that results which go nowhere are still a failure.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
}

[[noreturn]] inline void fail_printing() {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

/// Results, to standard output. Throws if they cannot be written.
inline void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_printing();
}

inline void flush_output() {
    if (std::fflush(stdout) != 0) fail_printing();
}

/// A line for the user, to standard error.
inline void tell(std::string_view line) { std::fputs(("ringmarch: " + std::string(line) + "\n").c_str(), stderr); }

inline void tell_warning(const Message& message) { tell("warning: " + with_flags(message)); }

inline void tell_warnings(const std::vector<Warning>& warnings) {
    for (const Warning& warning : warnings) tell_warning(warning.message);
}

inline constexpr int interrupted_status = 130;

/// Ends the program with status 130. Its text says what was kept.
class Interrupted : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// Tells the user what went wrong, and returns the exit status for it.
inline int explain_failure(const std::exception& error) {
    if (dynamic_cast<const Interrupted*>(&error) != nullptr) {
        tell(error.what());
        return interrupted_status;
    }
    tell("error: " + with_flags(error));
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
}

inline std::atomic<int> interrupt_guards = 0;
inline std::atomic<bool> is_interrupted = false;

inline void on_signal(int /*signal*/) {
    if (interrupt_guards == 0) std::_Exit(interrupted_status);
    is_interrupted = true;
}

/// The write then fails, and the run can save. At other times a reader like `head` ends the program quietly.
inline void on_broken_pipe(int signal) {
    if (interrupt_guards > 0) return;
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

/// While this lives, SIGINT, SIGTERM, SIGHUP and the warnings of schedulers (SIGUSR1, SIGUSR2, SIGXCPU) only set a
/// flag, so that a run can save before it ends.
class InterruptGuard : Pinned {
  public:
    InterruptGuard() { ++interrupt_guards; }
    ~InterruptGuard() { --interrupt_guards; }
};

/// The flag that they set.
inline const std::atomic<bool>& interrupt_flag() { return is_interrupted; }
/// Sets it, for a failure of the program's own.
inline void request_stop() { is_interrupted = true; }

/// Outside a guard, makes those signals end the program at once with status 130.
/// Also turns a file size limit into a write error, like a full disk.
inline void handle_signals() {
    std::signal(SIGINT, on_signal);
    std::signal(SIGTERM, on_signal);
    // nohup, or a job script with a trap of its own, may ask for these to be ignored.
    for (const int signal : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGPIPE}) {
        if (std::signal(signal, signal == SIGPIPE ? on_broken_pipe : on_signal) == SIG_IGN)
            std::signal(signal, SIG_IGN);
    }
    std::signal(SIGXFSZ, SIG_IGN);
}

inline constexpr const char* wipe_line = "\r\x1b[K";

/// A line that wraps could not be redrawn.
inline std::size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// Progress on standard error: on a terminal one line, which is wiped at the end, and elsewhere ever rarer lines.
class ProgressReport : Pinned {
  public:
    explicit ProgressReport(ProgressStyle style)
        : is_on_(style != ProgressStyle::off), draws_bar_(style == ProgressStyle::on && isatty(STDERR_FILENO) != 0) {}

    ~ProgressReport() { wipe(); }

    void show(const Progress& progress) {
        constexpr double redraw_seconds = 0.2;
        if (!is_on_ || progress.seconds < (draws_bar_ ? shown_at_ + redraw_seconds : next_log_seconds(shown_at_)))
            return;
        if (draws_bar_) {
            std::fputs((wipe_line + progress_line(progress).substr(0, terminal_columns() - 1)).c_str(), stderr);
        } else {
            tell(log_line(progress));
        }
        shown_at_ = progress.seconds;
    }

    /// Clears the line for other words.
    void wipe() const {
        if (draws_bar_ && shown_at_ > 0) std::fputs(wipe_line, stderr);
    }

  private:
    bool is_on_;
    bool draws_bar_;
    double shown_at_ = 0;
};

/// Progress for work that has stages and no count of trials: once it has taken some seconds, a line on standard error
/// now and then says what it is doing.
class StageReport {
  public:
    explicit StageReport(ProgressStyle style) {
        if (style != ProgressStyle::off)
            teller_ = std::jthread([this](const std::stop_token& stop) { tell_now_and_then(stop); });
    }

    void begin(std::string stage) {
        const std::scoped_lock lock(mutex_);
        stage_ = std::move(stage);
    }

  private:
    void tell_now_and_then(const std::stop_token& stop) {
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

    std::mutex mutex_;
    std::string stage_;
    std::jthread teller_;
};

}  // namespace ringmarch::detail
