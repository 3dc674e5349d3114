#include "terminal/terminal.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "commands/arguments.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void fail() { throw std::system_error(errno, std::generic_category(), "cannot write to standard output"); }

std::atomic<int> guards = 0;
std::atomic<bool> requested = false;

void on_signal(int /*signal*/) {
    if (guards == 0) std::_Exit(interrupted_status);
    requested = true;
}

/// The write then fails, and the run can save. At other times a reader like `head` ends the program quietly.
void on_broken_pipe(int signal) {
    if (guards > 0) return;
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

constexpr const char* wipe_line = "\r\x1b[K";

/// A line that wraps could not be redrawn.
std::size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void reserve_standard_streams() {
    // For reading, so that results which go nowhere are still a failure.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail();
}

void flush_output() {
    if (std::fflush(stdout) != 0) fail();
}

void tell_warning(const Message& message) { tell("warning: " + with_flags(message)); }

void tell_warnings(const std::vector<Warning>& warnings) {
    for (const Warning& warning : warnings) tell_warning(warning.message);
}

int explain_failure(const std::exception& error) {
    if (dynamic_cast<const Interrupted*>(&error) != nullptr) {
        tell(error.what());
        return interrupted_status;
    }
    tell("error: " + with_flags(error));
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
}

InterruptGuard::InterruptGuard() { ++guards; }
InterruptGuard::~InterruptGuard() { --guards; }

const std::atomic<bool>& interrupt_flag() { return requested; }
void request_stop() { requested = true; }

void handle_signals() {
    std::signal(SIGINT, on_signal);
    std::signal(SIGTERM, on_signal);
    // nohup, or a job script with a trap of its own, may ask for these to be ignored.
    for (const int signal : {SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGPIPE}) {
        if (std::signal(signal, signal == SIGPIPE ? on_broken_pipe : on_signal) == SIG_IGN)
            std::signal(signal, SIG_IGN);
    }
    std::signal(SIGXFSZ, SIG_IGN);
}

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
