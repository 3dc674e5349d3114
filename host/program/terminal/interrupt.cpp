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

}  // namespace

InterruptGuard::InterruptGuard() { ++guards; }
InterruptGuard::~InterruptGuard() { --guards; }

const std::atomic<bool>& interrupt_flag() { return requested; }

void handle_signals() {
    std::signal(SIGINT, on_signal);
    std::signal(SIGTERM, on_signal);
    // nohup asks for hang-ups to be ignored.
    if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace ringmarch::detail
