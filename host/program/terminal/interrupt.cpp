#include "terminal/interrupt.hpp"

#include <csignal>
#include <cstdlib>

namespace ringmarch::detail {
namespace {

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

}  // namespace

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

}  // namespace ringmarch::detail
